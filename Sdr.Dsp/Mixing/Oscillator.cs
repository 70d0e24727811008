using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Mixing;

/// <summary>
/// y[n] = x[n] exp(j 2π f n / fs). A table holds one segment's turns, and the phase at the start of each segment is kept in
/// double precision, so there is no drift and the result does not depend on the block sizes.
/// </summary>
internal sealed class Oscillator
{
    private const int SegmentLength = 512;

    private readonly IqBuffer _turns = new();
    private readonly double _sampleRateHz;
    private double _frequencyHz;
    private double _startI = 1, _startQ;
    private double _segmentI, _segmentQ;
    private int _position;

    public Oscillator(double frequencyHz, double sampleRateHz)
    {
        _sampleRateHz = sampleRateHz;
        FrequencyHz = frequencyHz;
    }

    /// <summary>A change keeps the phase continuous. It rebuilds the table, which takes about a microsecond.</summary>
    public double FrequencyHz
    {
        get => _frequencyHz;
        set
        {
            (double sin, double cos) = TurnOver(_position);
            StartSegment(cos, sin);
            _frequencyHz = value;
            (_segmentQ, _segmentI) = TurnOver(SegmentLength);
            Tabulate();
        }
    }

    /// <summary>Moves the samples up by the frequency, in place.</summary>
    public void Mix(IqSpan samples) => Mix(samples, samples);

    [MethodImpl(Simd.Hot)]
    public void Mix(IqSpan input, IqSpan output)
    {
        IqSpan turns = _turns.First(SegmentLength);
        for (int done = 0, count; done < input.Length; done += count)
        {
            count = Math.Min(input.Length - done, SegmentLength - _position);
            MixKernel.Mix(input.Slice(done, count), turns.Slice(_position, count), (float)_startI, (float)_startQ,
                output.Slice(done, count));
            _position += count;
            if (_position == SegmentLength)
                StartSegment(_segmentI, _segmentQ);
        }
    }

    private (double Sin, double Cos) TurnOver(int samples) => Math.SinCos(2 * Math.PI * samples * _frequencyHz / _sampleRateHz);

    private void StartSegment(double turnI, double turnQ)
    {
        // One Newton step towards a length of 1 undoes the rounding.
        double i = _startI * turnI - _startQ * turnQ, q = _startI * turnQ + _startQ * turnI, gain = (3 - i * i - q * q) / 2;
        (_startI, _startQ, _position) = (gain * i, gain * q, 0);
    }

    /// <summary>Both parts follow x[n + 1] = 2 cos ω x[n] - x[n - 1].</summary>
    private void Tabulate()
    {
        IqSpan turns = _turns.First(SegmentLength);
        (double sin, double cos) = TurnOver(1);
        double i = 1, q = 0, lastI = cos, lastQ = -sin, twoCos = 2 * cos;
        for (int n = 0; n < turns.Length; n++)
        {
            (turns.I[n], turns.Q[n]) = ((float)i, (float)q);
            (lastI, lastQ, i, q) = (i, q, twoCos * i - lastI, twoCos * q - lastQ);
        }
    }
}
