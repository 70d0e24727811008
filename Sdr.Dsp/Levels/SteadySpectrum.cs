namespace Sdr.Dsp.Levels;

/// <summary>
/// Finds what lies under speech: the least power that each bin has had in the last 1.2 s (minimum statistics). The median of that
/// across neighbouring bins is the noise, and a bin that never once falls to the noise holds a whistle.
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

    private readonly int _spellLength = (int)(SpellSeconds * spectraPerSecond);
    private readonly double[] _smoothed = new double[binCount];
    private readonly Minima _smoothedMinima = new(binCount), _rawMinima = new(binCount);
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
        for (int bin = 0; bin < binCount; bin++)
            _smoothed[bin] += Smoothing * (powers[bin] - _smoothed[bin]);
        int row = (int)(Math.Max(spell - 1, 0) % Spells);
        _smoothedMinima.Add(_smoothed, row, startsRow: place == 0);
        _rawMinima.Add(powers, row, startsRow: place == 0);
        if (spell > 0 && place == _spellLength - 1)
            Conclude((int)Math.Min(spell, Spells));
    }

    /// <summary>Whistles go by the raw power, since smoothing would bridge the gaps in Morse.</summary>
    private void Conclude(int spells)
    {
        ReadOnlySpan<double> leastSmoothed = _smoothedMinima.Over(spells), leastRaw = _rawMinima.Over(spells);
        Span<double> around = stackalloc double[2 * MedianReach + 1];
        Array.Clear(_isWhistle);
        for (int bin = 0; bin < binCount; bin++)
        {
            leastSmoothed.Slice(Math.Clamp(bin - MedianReach, 0, binCount - around.Length), around.Length).CopyTo(around);
            around.Sort();
            _noise[bin] = MinimumBias * around[MedianReach];
            if (spells >= SpellsToTrustAWhistle && leastRaw[bin] > _noise[bin])
                _isWhistle.AsSpan(Math.Clamp(bin - 1, 0, binCount - 3), 3).Fill(true);
        }
    }

    /// <summary>Each bin's least value, in a row for each spell.</summary>
    private sealed class Minima(int binCount)
    {
        private readonly double[] _rows = new double[Spells * binCount], _least = new double[binCount];

        public void Add(ReadOnlySpan<double> values, int row, bool startsRow) => Lower(Row(row), values, startsRow);

        public ReadOnlySpan<double> Over(int rows)
        {
            for (int row = 0; row < rows; row++)
                Lower(_least, Row(row), row == 0);
            return _least;
        }

        private static void Lower(Span<double> least, ReadOnlySpan<double> values, bool isFirst)
        {
            for (int bin = 0; bin < least.Length; bin++)
                least[bin] = isFirst ? values[bin] : double.MinNative(least[bin], values[bin]);
        }

        private Span<double> Row(int row) => _rows.AsSpan(row * binCount, binCount);
    }
}
