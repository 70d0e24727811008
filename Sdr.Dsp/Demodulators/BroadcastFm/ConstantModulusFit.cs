using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Learns the taps w that minimise mean (|w·x| - 1)² + ε |w - delay|², by damped Gauss-Newton steps. An FM spectrum spans 60 dB,
/// so gradient descent would take many seconds; this takes about a tenth of one.
/// </summary>
internal sealed class ConstantModulusFit
{
    public const int TapCount = 64;

    /// <summary>The direct path's tap, oldest first. Most taps are for late echoes; the rest for one that comes first.</summary>
    public const int MainTap = 47;

    private const int Rows = 256;
    private const float Forgetting = 0.2f;
    private const float StepShare = 0.25f;
    private const float LeastDamping = 1e-3f;

    // ε over the remaining error. Without it, the taps would shut out noise whenever the programme paused.
    private const float PriorWeight = 3;

    private readonly LeastSquares _system = new(2 * TapCount);
    private readonly FloatBuffer _taps = new(), _jacobian = new(), _errors = new(), _step = new();
    private readonly IqBuffer _spaced = new();

    public ConstantModulusFit() => Reset();

    public IqSpan Taps => new(_taps.First(TapCount), _taps.First(2 * TapCount)[TapCount..]);

    /// <summary>The steps taken since the last reset.</summary>
    public int Steps { get; private set; }

    /// <summary>The power in all other taps over that in the main one, which is about the echoes' over the direct path's.</summary>
    public double EchoPower
    {
        get
        {
            double main = VectorMath.MeanPower(Taps.Slice(MainTap, 1));
            return Math.Max(TapCount * VectorMath.MeanPower(Taps) / (main + 1e-12) - 1, 1e-12);
        }
    }

    public void Reset()
    {
        _taps.First(2 * TapCount).Clear();
        Taps.I[MainTap] = 1;
        Steps = 0;
    }

    /// <summary>
    /// Takes one step on a frame of mean power <paramref name="power"/>, and returns the envelope ripple that the taps left
    /// before it, on samples they had not seen. NaN means that the fit has failed.
    /// </summary>
    public double Learn(IqSpan frame, int spacing, double power)
    {
        IqSpan samples = _spaced.First(frame.Length / spacing);
        float gain = (float)(1 / Math.Sqrt(power));
        for (int n = 0; n < samples.Length; n++)
            (samples.I[n], samples.Q[n]) = (gain * frame.I[n * spacing], gain * frame.Q[n * spacing]);

        Span<float> taps = _taps.First(2 * TapCount), step = _step.First(2 * TapCount);
        Span<float> jacobian = _jacobian.First(Rows * _system.Stride), errors = _errors.First(Rows);
        Linearise(samples, jacobian, errors);
        float bias = VectorMath.Sum(errors) / Rows, variance = Math.Max(VectorMath.Dot(errors, errors) / Rows - bias * bias, 0);
        float ripple = 2 * variance / ((1 - bias) * (1 - bias)), prior = PriorWeight * variance;

        _system.Add(jacobian, Rows, Math.Max(1f / ++Steps, Forgetting));
        taps.CopyTo(step);
        step[MainTap] = 0;
        RowKernel.Accumulate(errors, 1, jacobian, _system.Stride, Rows, -prior, 1f / Rows, step);
        if (!_system.Solve(step, LeastDamping + prior))
            return double.NaN;
        VectorMath.Combine(taps, 1, step, StepShare, taps);

        // Turning all taps together changes no envelope, so that freedom is used to keep the main tap real.
        float mainI = Taps.I[MainTap], mainQ = Taps.Q[MainTap], size = float.Hypot(mainI, mainQ) + 1e-12f;
        VectorMath.Combine(Taps.I, mainI / size, Taps.Q, mainQ / size, step);
        VectorMath.Combine(Taps.Q, mainI / size, Taps.I, -mainQ / size, Taps.Q);
        step[..TapCount].CopyTo(Taps.I);
        return ripple;
    }

    /// <summary>With y = w·x and u = y / |y|, a change δ in the taps moves |y| by Re(δ·x u*).</summary>
    private void Linearise(IqSpan samples, Span<float> jacobian, Span<float> errors)
    {
        IqSpan taps = Taps;
        for (int row = 0; row < Rows; row++)
        {
            IqSpan x = samples.Slice((int)((long)row * (samples.Length - TapCount) / Rows), TapCount);
            float i = VectorMath.Dot(taps.I, x.I) - VectorMath.Dot(taps.Q, x.Q);
            float q = VectorMath.Dot(taps.I, x.Q) + VectorMath.Dot(taps.Q, x.I);
            float size = MathF.Sqrt(i * i + q * q) + 1e-12f;
            Span<float> slopes = jacobian[(row * _system.Stride)..];
            VectorMath.Combine(x.I, i / size, x.Q, q / size, slopes);
            VectorMath.Combine(x.I, q / size, x.Q, -i / size, slopes[TapCount..]);
            errors[row] = 1 - size;
        }
    }
}
