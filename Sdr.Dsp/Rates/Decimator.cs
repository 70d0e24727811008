using Sdr.Dsp.Filters;

namespace Sdr.Dsp.Rates;

/// <summary>Runs the filters of a <see cref="RatePlan"/> on real samples.</summary>
internal sealed class Decimator
{
    private readonly IDecimatingFilter[] _filters;

    public Decimator(RatePlan plan)
    {
        _filters = new IDecimatingFilter[plan.Steps.Count];
        for (int k = 0; k < _filters.Length; k++)
            _filters[k] = plan.Steps[k].Create();
    }

    /// <summary>Works in place, and returns how many samples are left.</summary>
    public int Process(Span<float> samples)
    {
        foreach (IDecimatingFilter filter in _filters)
            samples = samples[..filter.Process(samples, samples)];
        return samples.Length;
    }
}
