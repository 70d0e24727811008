using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators;

/// <summary>
/// FM is sent with a constant envelope, so any ripple in it was added on the way: by noise, neighbours or echoes.
/// </summary>
/// <param name="Power">The mean of |x|².</param>
/// <param name="Ripple">
/// var(|x|²) / (2 Power²). While small it is the disturbance's power over the carrier's; noise alone gives 1/2.
/// </param>
internal readonly record struct Envelope(double Power, double Ripple)
{
    /// <summary>The carrier's power over that of the Gaussian noise that would cause this much ripple.</summary>
    public static double CarrierToNoiseAt(double ripple)
    {
        double carrierShare = Math.Sqrt(Math.Clamp(1 - 2 * ripple, 1e-4, 1 - 1e-12));
        return carrierShare / (1 - carrierShare);
    }

    public static Envelope Of(IqSpan samples, FloatBuffer scratch)
    {
        Span<float> powers = scratch.First(samples.Length);
        VectorMath.Powers(samples, powers);
        float power = VectorMath.Sum(powers) / powers.Length;
        if (power < 1e-30f)
            return new(0, 0.5);
        VectorMath.Scale(powers, 1 / power, offset: -1);
        return new(power, VectorMath.Dot(powers, powers) / (2.0 * powers.Length));
    }

    /// <summary>One step of a running average.</summary>
    public Envelope Towards(Envelope latest, double share) =>
        new(Power + share * (latest.Power - Power), Ripple + share * (latest.Ripple - Ripple));
}
