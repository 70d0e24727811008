using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Modulators.Simulation;

/// <summary>
/// y(t) = x(t) + Σ g x(t - τ) exp(j 2π f t). The fraction of a sample in each delay is a windowed sinc, which is exact to
/// -100 dB over the middle 70 % of the span.
/// </summary>
internal sealed class Multipath
{
    private static readonly KaiserWindow Window = new(new(0.35, 0.65, 100), 1);

    private readonly EchoPath[] _paths;
    private readonly DelayLine _directI = new(DelaySamples), _directQ = new(DelaySamples);
    private readonly IqBuffer _input = new(), _echo = new();

    /// <param name="echoes">The paths besides the direct one.</param>
    /// <param name="rateHz">The rate of the samples.</param>
    /// <param name="leadSeconds">How long after the first output the echoes' carriers are in phase with the direct one.</param>
    public Multipath(IReadOnlyList<Echo> echoes, double rateHz, double leadSeconds) =>
        _paths = [.. echoes.Select(echo => new EchoPath(echo, rateHz, leadSeconds))];

    public static int DelaySamples => Window.HalfLength;

    public void Process(IqSpan samples)
    {
        IqSpan input = _input.First(samples.Length), echo = _echo.First(samples.Length);
        samples.CopyTo(input);
        _directI.Process(samples.I);
        _directQ.Process(samples.Q);
        foreach (EchoPath path in _paths)
            path.AddTo(samples, input, echo);
    }

    private sealed class EchoPath
    {
        private readonly IqFilter _fraction;
        private readonly DelayLine _wholeI, _wholeQ;
        private readonly Oscillator _doppler;
        private readonly float _gainI, _gainQ;

        public EchoPath(Echo echo, double rateHz, double leadSeconds)
        {
            double delay = echo.DelaySeconds * rateHz;
            float[] taps = new float[2 * DelaySamples + 1];
            for (int k = 0; k < taps.Length; k++)
            {
                double time = k - DelaySamples - delay % 1;
                taps[k] = (float)(FirDesign.Sinc(time, 0.5) * Window.At(time / DelaySamples));
            }
            (_fraction, _wholeI, _wholeQ, _doppler) = (new(taps), new((int)delay), new((int)delay), new(echo.DopplerHz, rateHz));
            (double sin, double cos) = Math.SinCos(-Math.Tau * echo.DopplerHz * leadSeconds);
            (_gainI, _gainQ) = ((float)(echo.Gain * cos), (float)(echo.Gain * sin));
        }

        public void AddTo(IqSpan sum, IqSpan input, IqSpan echo)
        {
            _fraction.Process(input, echo);
            _wholeI.Process(echo.I);
            _wholeQ.Process(echo.Q);
            _doppler.Mix(echo);
            VectorMath.Combine(sum.I, 1, echo.I, _gainI, sum.I);
            VectorMath.Combine(sum.I, 1, echo.Q, -_gainQ, sum.I);
            VectorMath.Combine(sum.Q, 1, echo.Q, _gainI, sum.Q);
            VectorMath.Combine(sum.Q, 1, echo.I, _gainQ, sum.Q);
        }
    }
}
