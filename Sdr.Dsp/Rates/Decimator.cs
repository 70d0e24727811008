using Sdr.Dsp.Filters;

namespace Sdr.Dsp.Rates;

/// <summary>Runs the filters of a <see cref="RatePlan"/> on real samples.</summary>
internal sealed class Decimator
{
    private readonly List<IDecimatingFilter> _filters = [];

    public Decimator(RatePlan plan)
    {
        for (int k = 0; k < plan.Steps.Count;)
        {
            List<float[]> halvings = [];
            while (k < plan.Steps.Count && plan.Steps[k].Decimation == 2 && halvings.Count < HalvingCascade.MaxStages)
                halvings.Add(plan.Steps[k++].Taps);
            _filters.Add(
                halvings.Count > 0 ? new HalvingCascade(halvings) : new FirFilter(plan.Steps[k].Taps, plan.Steps[k++].Decimation));
        }
    }

    /// <summary>Works in place, and returns how many samples are left.</summary>
    public int Process(Span<float> samples)
    {
        foreach (IDecimatingFilter filter in _filters)
            samples = samples[..filter.Process(samples, samples)];
        return samples.Length;
    }
}
