using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>Where the equaliser's taps lie, oldest sample's first.</summary>
/// <param name="Count">A whole number of vectors.</param>
/// <param name="Spacing">The samples from one tap to the next.</param>
/// <param name="Main">The direct path's tap.</param>
internal readonly record struct TapLayout(int Count, int Spacing, int Main)
{
    // The response repeats at the taps' rate, which must clear a station's sidebands.
    private const double LeastTapRateHz = 280_000;

    // The inverse of an echo 6 dB down and 15 µs late takes this long to fall by 60 dB.
    private const double SpanSeconds = 175e-6;

    // Taps ahead of the main one let the fit make phase errors that no envelope shows, so there are few.
    private const double LeadSeconds = 30e-6;

    public int LengthSamples => (Count - 1) * Spacing + 1;

    public int DelaySamples => (Count - 1 - Main) * Spacing;

    public static TapLayout For(double sampleRateHz)
    {
        int spacing = Math.Max((int)(sampleRateHz / LeastTapRateHz), 1);
        double tapRateHz = sampleRateHz / spacing;
        int count = Simd.MaxLanes * Math.Max((int)Math.Round(SpanSeconds * tapRateHz / Simd.MaxLanes), 4);
        return new(count, spacing, count - 1 - (int)Math.Round(LeadSeconds * tapRateHz));
    }
}
