namespace Sdr.Dsp.Levels;

/// <summary>
/// Finds what lies under speech: the least power that each bin has had in the last 1.2 s (minimum statistics). The median of that
/// across neighbouring bins is the noise, and a bin that stays far above the median holds a whistle.
/// </summary>
internal sealed class SteadySpectrum(int binCount, double spectraPerSecond)
{
    private const int Spells = 6;
    private const double SpellSeconds = 0.2;
    private const int SpellsToTrustAWhistle = 4;
    private const double Smoothing = 0.25;
    private const int MedianReach = 10;

    /// <summary>The least value of smoothed noise is about this many times under its mean.</summary>
    private const double MinimumBias = 3.5;

    private const double WhistleAboveMedian = 12;

    private readonly int _spellLength = (int)(SpellSeconds * spectraPerSecond);
    private readonly double[] _smoothed = new double[binCount], _minima = new double[Spells * binCount], _least = new double[binCount];
    private readonly double[] _noise = new double[binCount];
    private readonly bool[] _isWhistle = new bool[binCount];
    private long _spectra;

    /// <summary>Zero until it is known.</summary>
    public ReadOnlySpan<double> Noise => _noise;

    public ReadOnlySpan<bool> IsWhistle => _isWhistle;

    public void Add(ReadOnlySpan<double> powers)
    {
        // The first spell is skipped, because the stages before this one are still filling.
        (long spell, long place) = Math.DivRem(_spectra++, _spellLength);
        Span<double> minima = _minima.AsSpan((int)(Math.Max(spell - 1, 0) % Spells) * binCount, binCount);
        for (int bin = 0; bin < binCount; bin++)
        {
            _smoothed[bin] += Smoothing * (powers[bin] - _smoothed[bin]);
            minima[bin] = place == 0 ? _smoothed[bin] : Math.Min(minima[bin], _smoothed[bin]);
        }
        if (spell > 0 && place == _spellLength - 1)
            Conclude((int)Math.Min(spell, Spells));
    }

    private void Conclude(int spells)
    {
        _minima.AsSpan(0, binCount).CopyTo(_least);
        for (int k = binCount; k < spells * binCount; k++)
            _least[k % binCount] = Math.Min(_least[k % binCount], _minima[k]);

        Span<double> around = stackalloc double[2 * MedianReach + 1];
        Array.Clear(_isWhistle);
        for (int bin = 0; bin < binCount; bin++)
        {
            _least.AsSpan(Math.Clamp(bin - MedianReach, 0, binCount - around.Length), around.Length).CopyTo(around);
            around.Sort();
            _noise[bin] = MinimumBias * around[MedianReach];
            if (spells >= SpellsToTrustAWhistle && _least[bin] > WhistleAboveMedian * around[MedianReach])
                _isWhistle.AsSpan(Math.Clamp(bin - 1, 0, binCount - 3), 3).Fill(true);
        }
    }
}
