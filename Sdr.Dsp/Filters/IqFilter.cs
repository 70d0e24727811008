namespace Sdr.Dsp.Filters;

/// <summary>A <see cref="FirFilter"/> with real taps, on complex samples.</summary>
internal sealed class IqFilter(ReadOnlySpan<float> taps, int decimation = 1)
{
    private readonly FirFilter _i = new(taps, decimation);
    private readonly FirFilter _q = new(taps, decimation);

    public int MaxOutput(int inputCount) => _i.MaxOutput(inputCount);

    /// <summary>Returns the samples written. The output may be the input.</summary>
    public int Process(IqSpan input, IqSpan output)
    {
        _i.Process(input.I, output.I);
        return _q.Process(input.Q, output.Q);
    }
}
