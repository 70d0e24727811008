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
    private double _startCycles;
    private float _startI;
    private float _startQ;
    private int _position;

    public Oscillator(double frequencyHz, double sampleRateHz)
    {
        _sampleRateHz = sampleRateHz;
        FrequencyHz = frequencyHz;
    }

    /// <summary>A change keeps the phase continuous. It rebuilds the table, which takes a few microseconds.</summary>
    public double FrequencyHz
    {
        get => _frequencyHz;
        set
        {
            StartSegment();
            _frequencyHz = value;
            IqSpan turns = _turns.First(SegmentLength);
            (double stepQ, double stepI) = Math.SinCos(2 * Math.PI * value / _sampleRateHz);
            double i = 1, q = 0;
            for (int n = 0; n < SegmentLength; n++)
            {
                (turns.I[n], turns.Q[n]) = ((float)i, (float)q);
                (i, q) = (i * stepI - q * stepQ, i * stepQ + q * stepI);
            }
        }
    }

    /// <summary>Moves the samples up by the frequency, in place.</summary>
    public void Mix(IqSpan samples) => Mix(samples, samples);

    public void Mix(IqSpan input, IqSpan output)
    {
        IqSpan turns = _turns.First(SegmentLength);
        for (int done = 0, count; done < input.Length; done += count)
        {
            count = Math.Min(input.Length - done, SegmentLength - _position);
            MixKernel.Mix(input.Slice(done, count), turns.Slice(_position, count), _startI, _startQ, output.Slice(done, count));
            _position += count;
            if (_position == SegmentLength)
                StartSegment();
        }
    }

    private void StartSegment()
    {
        _startCycles += _position * _frequencyHz / _sampleRateHz;
        _startCycles -= Math.Round(_startCycles);
        (double q, double i) = Math.SinCos(2 * Math.PI * _startCycles);
        (_startI, _startQ, _position) = ((float)i, (float)q, 0);
    }
}
