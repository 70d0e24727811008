using Sdr.Dsp;

namespace Sdr.Hardware.Radios.RtlSdr;

/// <summary>The tuner chip in an RTL-SDR. Neither SoapySDR nor rtl_tcp passes on its gain steps.</summary>
/// <param name="Name">The chip's number.</param>
/// <param name="Range">What it tunes to.</param>
/// <param name="GainTenthsDb">Its gain steps, as librtlsdr gives them.</param>
/// <param name="RoundsGainUp">Whether a gain between steps selects the next one; otherwise it must be exact.</param>
internal sealed record RtlTuner(string Name, FrequencyRange Range, int[] GainTenthsDb, bool RoundsGainUp = true)
{
    private static readonly int[] RafaelGains =
    [
        0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254,
        280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496,
    ];

    /// <summary>In the order of librtlsdr's type numbers.</summary>
    private static readonly RtlTuner[] All =
    [
        new("unknown tuner", new(24e6, 1764e6), [0]),
        new("E4000", new(52e6, 2200e6), [-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420], RoundsGainUp: false),
        new("FC0012", new(22e6, 1100e6), [-99, -40, 71, 179, 192], RoundsGainUp: false),
        new("FC0013", new(22e6, 948.6e6),
            [-99, -73, -65, -63, -60, -58, -54, 58, 61, 63, 65, 67, 68, 70, 71, 179, 181, 182, 184, 186, 188, 191, 197]),
        new("FC2580", new(146e6, 924e6), [0]),
        new("R820T", new(24e6, 1764e6), RafaelGains),
        new("R828D", new(24e6, 1764e6), RafaelGains),
    ];

    public static RtlTuner OfType(uint type) => All[type < All.Length ? type : 0];

    public static RtlTuner Named(string text) =>
        All.FirstOrDefault(tuner => text.Contains(tuner.Name, StringComparison.Ordinal)) ?? All[0];

    public IEnumerable<double> GainStepsDb => GainTenthsDb.Select(tenths => tenths / 10.0);

    /// <summary>The steps that a request in whole decibels can select: each is asked for by rounding it down.</summary>
    public IEnumerable<double> WholeDbGainSteps => RoundsGainUp
        ? GainStepsDb.DistinctBy(Math.Floor)
        : GainStepsDb.Where(step => step == Math.Floor(step) || step == GainTenthsDb[^1] / 10.0);
}
