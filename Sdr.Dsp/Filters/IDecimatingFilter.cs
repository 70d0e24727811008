namespace Sdr.Dsp.Filters;

/// <summary>A filter that gives at most one output for each input.</summary>
internal interface IDecimatingFilter
{
    /// <summary>Returns the samples written. The output may be the input.</summary>
    int Process(ReadOnlySpan<float> input, Span<float> output);
}
