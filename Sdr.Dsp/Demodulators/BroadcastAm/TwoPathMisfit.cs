using System.Numerics;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>
/// How badly two paths explain one window's sidebands. With a real carrier c and a second path b that comes τ late, the channel
/// is H(f) = c + b (exp(-2πj f τ) - 1), and U H*(-f) = L H(f) whatever the programme: the cross-relation of blind channel
/// identification. Its weighted squared error is a quadratic in b, whose terms these sums are. S is U + L, D is U - L, w is a
/// bin's weight, and u is 1 - cos 2π f τ.
/// </summary>
/// <param name="Carrier">c.</param>
/// <param name="Weights">Σ w times the noise floor.</param>
/// <param name="Difference">Σ w |D|².</param>
/// <param name="RippledWeights">Σ w u times the noise floor.</param>
/// <param name="RippledDifference">Σ w u |D|².</param>
/// <param name="RippledSum">Σ w u |S|².</param>
/// <param name="RippledCross">Σ w u Im(S D*).</param>
/// <param name="Imbalance">Σ w sin(2π f τ) Re(S D*).</param>
internal readonly record struct TwoPathMisfit(
    double Carrier, double Weights, double Difference,
    double RippledWeights, double RippledDifference, double RippledSum, double RippledCross, double Imbalance)
{
    /// <summary>Newton's method halves its error at worst, which is at a double root.</summary>
    private const int NewtonSteps = 6;

    /// <summary>One axis of the error's elliptical contours in b.</summary>
    public Complex Axis => Complex.FromPolarCoordinates(1, Math.Atan2(2 * RippledCross, RippledDifference - RippledSum) / 2);

    /// <summary>
    /// The error over the channel's power gain, which is the noise that would explain it, in multiples of the floor. The plain
    /// error would be least for the weakest channel.
    /// </summary>
    public double At(Complex path)
    {
        Complex centred = path - Carrier / 2;
        double error = Carrier * Carrier * (Difference - RippledDifference / 2) - 2 * Carrier * Imbalance * centred.Imaginary
            + CurvatureAlong(centred);
        return Math.Max(error, 0) / Gain(path);
    }

    /// <summary>Σ w (|H(f)|² + |H(-f)|²) times the noise floor.</summary>
    public double Gain(Complex path) =>
        2 * Carrier * Carrier * Weights + 1e-60
        + 4 * RippledWeights * (path.Real * (path.Real - Carrier) + path.Imaginary * path.Imaginary);

    /// <summary>The error's quadratic term for a step in b.</summary>
    public double CurvatureAlong(Complex step) =>
        2 * RippledDifference * step.Real * step.Real
        + 4 * RippledCross * step.Real * step.Imaginary
        + 2 * RippledSum * step.Imaginary * step.Imaginary;

    /// <summary>Half the error's gradient, without the part that this much noise causes.</summary>
    public Complex Slope(Complex path, double noise)
    {
        Complex centred = path - Carrier / 2;
        Complex slope = new(
            2 * RippledDifference * centred.Real + 2 * RippledCross * centred.Imaginary,
            2 * RippledCross * centred.Real + 2 * RippledSum * centred.Imaginary - Carrier * Imbalance);
        return slope - 4 * noise * RippledWeights * centred;
    }

    /// <summary>
    /// The least misfit of any path. The misfit is a Rayleigh quotient in Re b - c / 2, Im b and c, so this is the least
    /// eigenvalue of a 3 by 3 matrix. Newton's method reaches it from below, on the characteristic polynomial.
    /// </summary>
    public double Least()
    {
        double pathGain = 4 * RippledWeights, carrierGain = 2 * Weights - RippledWeights;
        double re = 2 * RippledDifference / pathGain, im = 2 * RippledSum / pathGain;
        double carrier = (Difference - RippledDifference / 2) / carrierGain;
        double reImSquared = 4 * RippledCross * RippledCross / (pathGain * pathGain);
        double imCarrierSquared = Imbalance * Imbalance / (pathGain * carrierGain);

        double trace = re + im + carrier;
        double minors = re * im + im * carrier + carrier * re - reImSquared - imCarrierSquared;
        double determinant = re * im * carrier - re * imCarrierSquared - carrier * reImSquared;
        double least = 0;
        for (int step = 0; step < NewtonSteps; step++)
        {
            double value = determinant - least * (minors - least * (trace - least));
            least += value / (minors - least * (2 * trace - 3 * least));
        }

        // Rounding can leave a matrix of rank one without a root.
        return least > 0 ? Math.Min(least, trace / 3) : 0;
    }
}
