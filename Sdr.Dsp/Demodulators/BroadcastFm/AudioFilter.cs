using Sdr.Dsp.Filters;
using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>Takes 0 to 15 kHz out of the multiplex: half-band → low-pass that stops the pilot → de-emphasis.</summary>
internal sealed class AudioFilter
{
    public const double TopHz = 15_000;

    private static readonly LowPassSpec Mask = new(TopHz, 18_800, 110);

    private readonly Decimator _decimator;
    private readonly FirFilter _lowPass;
    private readonly Deemphasis _deemphasis;

    public AudioFilter(double multiplexRateHz, double deemphasisSeconds)
    {
        var plan = new RatePlan(multiplexRateHz, leastRateHz: 2 * (Mask.PassHz + Mask.StopHz), Mask.StopHz);
        RateHz = plan.RateHz / 2;
        _decimator = new(plan);
        _deemphasis = new(deemphasisSeconds, RateHz);
        _lowPass = new(FirDesign.Shaped(Mask, plan.RateHz, _deemphasis.CorrectionAt), decimation: 2);
    }

    public double RateHz { get; }

    /// <summary>Works in place, and returns the audio.</summary>
    public Span<float> Process(Span<float> samples)
    {
        samples = samples[.._decimator.Process(samples)];
        samples = samples[.._lowPass.Process(samples, samples)];
        _deemphasis.Process(samples);
        return samples;
    }
}
