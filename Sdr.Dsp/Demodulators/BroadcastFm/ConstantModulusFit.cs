using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Learns the taps w that minimise mean (|w·x| - 1)² + ε |w - delay|², by damped Gauss-Newton steps. An FM spectrum spans 60 dB,
/// so gradient descent would take many seconds; this takes about a tenth of one.
/// </summary>
internal sealed class ConstantModulusFit
{
    private const int Rows = 256;
    private const float Forgetting = 0.2f;
    private const float LargestStep = 0.35f;
    private const float SmallestStep = 0.04f;
    private const float LeastDamping = 3e-4f;

    // ε over the remaining error. Without it, the taps would shut out noise whenever the programme paused.
    private const float PriorWeight = 3;

    private readonly TapLayout _layout;
    private readonly LeastSquares _system;
    private readonly FloatBuffer _taps = new(), _jacobian = new(), _errors = new();
    private readonly FloatBuffer _gradient = new(), _step = new(), _lastStep = new();
    private readonly IqBuffer _spaced = new();
    private float _stepShare;
    private float _lastGain;

    public ConstantModulusFit(TapLayout layout)
    {
        _layout = layout;
        _system = new(2 * layout.Count);
        Reset();
    }

    public IqSpan Taps => new(_taps.First(_layout.Count), _taps.First(2 * _layout.Count)[_layout.Count..]);

    /// <summary>Whether the last steps were only noise.</summary>
    public bool IsSettled => _stepShare < 2 * SmallestStep;

    /// <summary>The steps taken since the last reset.</summary>
    public int Steps { get; private set; }

    /// <summary>
    /// The power in all other taps over that in the main one, which is about the echoes' over the direct path's.
    /// </summary>
    public double EchoPower
    {
        get
        {
            double main = VectorMath.MeanPower(Taps.Slice(_layout.Main, 1));
            return Math.Max(_layout.Count * VectorMath.MeanPower(Taps) / (main + 1e-12) - 1, 1e-12);
        }
    }

    public void Reset()
    {
        _taps.First(2 * _layout.Count).Clear();
        Taps.I[_layout.Main] = 1;
        (Steps, _stepShare, _lastGain) = (0, LargestStep, 0);
    }

    /// <summary>
    /// Takes one step on a frame of mean power <paramref name="power"/>, and returns the envelope ripple that the taps left
    /// before it, on samples they had not seen. NaN means that the fit has failed.
    /// </summary>
    public double Learn(IqSpan frame, double power)
    {
        int spacing = _layout.Spacing, unknowns = 2 * _layout.Count;
        IqSpan samples = _spaced.First(frame.Length / spacing);
        float gain = (float)(1 / Math.Sqrt(power));
        for (int n = 0; n < samples.Length; n++)
            (samples.I[n], samples.Q[n]) = (gain * frame.I[n * spacing], gain * frame.Q[n * spacing]);

        Span<float> taps = _taps.First(unknowns), gradient = _gradient.First(unknowns), step = _step.First(unknowns);
        Span<float> jacobian = _jacobian.First(Rows * _system.Stride), errors = _errors.First(Rows);
        Linearise(samples, jacobian, errors);
        float bias = VectorMath.Sum(errors) / Rows, variance = Math.Max(VectorMath.Dot(errors, errors) / Rows - bias * bias, 0);
        float ripple = 2 * variance / ((1 - bias) * (1 - bias)), prior = PriorWeight * variance;

        _system.Add(jacobian, Rows, Math.Max(1f / ++Steps, Forgetting));
        taps.CopyTo(gradient);
        gradient[_layout.Main]--;
        RowKernel.Accumulate(errors, 1, jacobian, _system.Stride, Rows, -prior, 1f / Rows, gradient);
        gradient.CopyTo(step);
        if (!_system.Solve(step, LeastDamping + prior))
            return double.NaN;
        VectorMath.Combine(taps, 1, step, ChooseStepShare(gradient, step), taps);
        KeepMainTapReal(scratch: step[.._layout.Count]);
        return ripple;
    }

    /// <summary>Steps that agree with the last one are following something, and grow. The rest are noise, and shrink.</summary>
    private float ChooseStepShare(ReadOnlySpan<float> gradient, ReadOnlySpan<float> step)
    {
        Span<float> lastStep = _lastStep.First(step.Length);
        float gain = VectorMath.Dot(gradient, step);
        if (_lastGain > 0 && gain > 0)
        {
            float agreement = VectorMath.Dot(gradient, lastStep) / MathF.Sqrt(gain * _lastGain);
            _stepShare = Math.Clamp(_stepShare * (0.92f + Math.Clamp(agreement, -0.5f, 1)), SmallestStep, LargestStep);
        }
        step.CopyTo(lastStep);
        _lastGain = gain;
        return _stepShare;
    }

    /// <summary>Turning all taps together changes no envelope. Left free, that turn would wander into the audio.</summary>
    private void KeepMainTapReal(Span<float> scratch)
    {
        IqSpan taps = Taps;
        float i = taps.I[_layout.Main], q = taps.Q[_layout.Main], size = float.Hypot(i, q) + 1e-12f;
        VectorMath.Combine(taps.I, i / size, taps.Q, q / size, scratch);
        VectorMath.Combine(taps.Q, i / size, taps.I, -q / size, taps.Q);
        scratch.CopyTo(taps.I);
    }

    /// <summary>With y = w·x and u = y / |y|, a change δ in the taps moves |y| by Re(δ·x u*).</summary>
    private void Linearise(IqSpan samples, Span<float> jacobian, Span<float> errors)
    {
        IqSpan taps = Taps;
        for (int row = 0; row < Rows; row++)
        {
            IqSpan x = samples.Slice((int)((long)row * (samples.Length - _layout.Count) / Rows), _layout.Count);
            float i = VectorMath.Dot(taps.I, x.I) - VectorMath.Dot(taps.Q, x.Q);
            float q = VectorMath.Dot(taps.I, x.Q) + VectorMath.Dot(taps.Q, x.I);
            float size = MathF.Sqrt(i * i + q * q) + 1e-12f;
            Span<float> slopes = jacobian[(row * _system.Stride)..];
            VectorMath.Combine(x.I, i / size, x.Q, q / size, slopes);
            VectorMath.Combine(x.I, q / size, x.Q, -i / size, slopes[_layout.Count..]);
            errors[row] = 1 - size;
        }
    }
}
