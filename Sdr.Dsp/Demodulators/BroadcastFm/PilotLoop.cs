using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators.BroadcastFm;

/// <summary>
/// Locks to the 19 kHz pilot sin θ and regenerates exp(j 2θ). Each frame gives one windowed measurement of the phase error
/// to a second-order loop, whose gains start as a least-squares line fit and settle to a bandwidth of a hertz or two.
/// </summary>
internal sealed class PilotLoop(double sampleRateHz)
{
    private const double PilotHz = 19_000;
    private const double MaxErrorHz = 40;
    private const double SettledSeconds = 0.5;
    private const double CoherenceSeconds = 0.15;

    // The standard asks for 8 to 10 %; a narrow IF or an echo takes some of that away.
    private const double LeastAmplitude = 0.02;

    // Noise alone has a coherence of about 0.15 either way, a pilot nearly 1.
    private const double LockCoherence = 0.8;
    private const double UnlockCoherence = 0.45;

    private readonly Oscillator _oscillator = new(PilotHz, sampleRateHz);
    private readonly IqBuffer _ones = new();
    private readonly FloatBuffer _window = new(), _windowed = new();
    private int _windowLength;
    private int _framesTracked;
    private double _errorHz;
    private double _coherence;
    private double _amplitude;

    public bool IsLocked { get; private set; }

    /// <summary>Writes 2 cos 2θ and 2 sin 2θ for a frame of the multiplex.</summary>
    public void Process(ReadOnlySpan<float> multiplex, IqSpan subcarrier)
    {
        int count = multiplex.Length;
        if (count != _windowLength)
            Prepare(count);
        _oscillator.Mix(_ones.First(count), subcarrier);
        Span<float> windowed = _windowed.First(count);
        VectorMath.Multiply(multiplex, _window.First(count), windowed);
        Track(VectorMath.Dot(windowed, subcarrier.Q), VectorMath.Dot(windowed, subcarrier.I), count / sampleRateHz);

        // Squaring doubles the angle.
        MixKernel.Mix(subcarrier, subcarrier, 2, 0, subcarrier);
    }

    private void Track(double inPhase, double quadrature, double frameSeconds)
    {
        double errorRadians = Math.Atan2(quadrature, inPhase), share = frameSeconds / CoherenceSeconds;

        // The first measurements are met by construction, so they prove nothing.
        double agreement = _framesTracked < 3 ? 0 : Math.Cos(errorRadians);
        _coherence += share * (agreement - _coherence);
        _amplitude += share * (inPhase - _amplitude);
        IsLocked = IsLocked
            ? _coherence > UnlockCoherence && _amplitude > LeastAmplitude / 2
            : _coherence > LockCoherence && _amplitude > LeastAmplitude;

        double k = ++_framesTracked, memory = Math.Min(k, SettledSeconds / frameSeconds);
        double phaseGain = 2 * (2 * memory - 1) / (memory * (memory + 1)), rateGain = k == 1 ? 0 : 6 / (memory * (memory + 1));
        double errorHz = errorRadians / (2 * Math.PI * frameSeconds);
        _errorHz = Math.Clamp(_errorHz + rateGain * errorHz, -MaxErrorHz, MaxErrorHz);

        // The phase is corrected by running fast for one frame, so the subcarrier never jumps.
        _oscillator.FrequencyHz = PilotHz + _errorHz + phaseGain * errorHz;
        if (!IsLocked && k * frameSeconds > SettledSeconds && _coherence < UnlockCoherence)
            (_framesTracked, _errorHz) = (0, 0);
    }

    /// <summary>A sin⁴ window: its sidelobes fall fast enough to keep the programme, 4 kHz away, out of the phase.</summary>
    private void Prepare(int count)
    {
        Span<float> window = _window.First(count);
        for (int n = 0; n < count; n++)
            window[n] = (float)(Math.Pow(Math.Sin(Math.PI * (n + 0.5) / count), 4) * 16 / 3 / count);
        _ones.First(count).I.Fill(1);
        _windowLength = count;
    }
}
