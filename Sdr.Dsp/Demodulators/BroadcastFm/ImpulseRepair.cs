using System.Numerics;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Finds sparks and other impulses, which stand out of FM's constant envelope, before the IF filter and the equaliser spread
/// them. Zeroing one would leave a click, so a <see cref="PhaseInterpolator"/> carries the signal across it.
/// </summary>
internal sealed class ImpulseRepair
{
    // Anything longer is a change of level, and is left alone.
    private const double LongestSeconds = 120e-6;

    // An impulse ends when the envelope has been in bounds for this long.
    private const double QuietSeconds = 6e-6;

    private const float LeastMarginShare = 0.3f;

    // In mean absolute deviations. Gaussian noise, with or without a carrier, passes it less than once in 400,000 samples.
    private const float MarginDeviations = 7.5f;

    // The decimators' ringing is no part of an impulse up to this size: a longer gap would cost more than it does.
    private const float RingingShare = 0.6f;

    // A large impulse raises the threshold over smaller ones, until it has been repaired.
    private const int MostPasses = 3;

    // A neighbour that swings into the channel's edge comes in bursts too, but only an impulse disturbs what this filter passes.
    private static readonly LowPassSpec StationBand = new(95e3, 150e3, 60);
    private const float LeastInBandShare = 0.2f;

    private const int Context = PhaseInterpolator.ContextSamples;

    private readonly int _longest, _quiet, _reach;
    private readonly float[] _stationBand;
    private readonly PhaseInterpolator _interpolator;
    private readonly SlidingWindow _window;
    private readonly FloatBuffer _sizes = new();

    public ImpulseRepair(double sampleRateHz, int frameLength)
    {
        (_longest, _quiet) = ((int)(LongestSeconds * sampleRateHz), (int)Math.Ceiling(QuietSeconds * sampleRateHz));
        _stationBand = FirDesign.LowPass(StationBand, sampleRateHz);
        _reach = Context + _stationBand.Length / 2;
        _interpolator = new(sampleRateHz, _longest);
        _window = new(DelaySamples, frameLength);
    }

    public int DelaySamples => 2 * _reach + 2 * _longest;

    /// <summary>The result is the caller's until the next call. If it is not enabled, this is a plain delay.</summary>
    public IqSpan Process(IqSpan frame, bool isEnabled)
    {
        IqSpan window = _window.Push(frame);
        for (int pass = 0; isEnabled && pass < MostPasses; pass++)
            isEnabled = RepairAll(window);
        return window[..frame.Length];
    }

    /// <summary>|x[n - 1] x[n + 1] - x[n]²|, which is zero for a steady carrier at any frequency.</summary>
    private static double Bend(IqSpan x, int n)
    {
        Complex before = new(x.I[n - 1], x.Q[n - 1]), now = new(x.I[n], x.Q[n]), after = new(x.I[n + 1], x.Q[n + 1]);
        return (before * after - now * now).Magnitude;
    }

    /// <summary>Returns whether there was any.</summary>
    private bool RepairAll(IqSpan window)
    {
        // A good signal shows in one pass that it has none.
        if (PowerSpread.Of(window, VectorMath.MeanPower(window[..Context])).Excess == 0)
            return false;

        Span<float> sizes = _sizes.First(window.Length);
        VectorMath.Magnitudes(window, sizes);
        float level = VectorMath.Sum(sizes) / sizes.Length, deviation = Magnitudes.Excess(sizes, level, level) / sizes.Length;
        float margin = Math.Max(LeastMarginShare * level, MarginDeviations * deviation);
        if (Magnitudes.Excess(sizes, level - margin, level + margin) == 0)
            return false;

        bool hasRepaired = false;
        for (int peak = Context; peak < sizes.Length - Context; peak++)
        {
            // Echoes ripple the envelope too, but smoothly.
            if (Math.Abs(sizes[peak] - level) <= margin || Bend(window, peak) < margin * level)
                continue;
            float ringing = Math.Max(margin, RingingShare * level);
            int start = Edge(window, sizes, peak, -1, level, ringing), end = Edge(window, sizes, peak, 1, level, ringing) + 1;

            // One too near the window's end is whole in the next window.
            if (start >= _reach && end < sizes.Length - _reach && end - start <= _longest && IsInBand(window, start, end))
            {
                _interpolator.Fill(window[(start - Context)..(end + Context)]);
                hasRepaired = true;
            }
            peak = end;
        }
        return hasRepaired;
    }

    private bool IsInBand(IqSpan window, int start, int end)
    {
        float usual = (InBandSize(window, start - Context) + InBandSize(window, end + Context)) / 2;
        for (int n = start; n < end; n++)
        {
            if (Math.Abs(InBandSize(window, n) - usual) > LeastInBandShare * usual)
                return true;
        }
        return false;
    }

    private float InBandSize(IqSpan window, int n)
    {
        IqSpan near = window[(n - _stationBand.Length / 2)..];
        return float.Hypot(VectorMath.Dot(_stationBand, near.I), VectorMath.Dot(_stationBand, near.Q));
    }

    /// <summary>The impulse's last sample in one direction. One of the usual size may still have the wrong phase.</summary>
    private int Edge(IqSpan window, ReadOnlySpan<float> sizes, int edge, int direction, float level, float margin)
    {
        for (int n = edge; n >= 2 && n < sizes.Length - 2 && Math.Abs(n - edge) <= _quiet; n += direction)
            edge = Math.Abs(sizes[n] - level) > margin || Bend(window, n + direction) > 2.5 * margin * level ? n : edge;
        return edge;
    }
}
