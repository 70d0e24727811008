using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>
/// Stereo FM with RDS: multiplex = 0.86 (M + S sin 2θ) + 0.09 sin θ + 0.05 R sin 3θ, where θ is the pilot's phase.
/// </summary>
internal sealed class BroadcastFmTransmitter(Song song, RdsProgramme rds, double preemphasisMicroseconds, Airtime airtime)
    : ITransmitter
{
    public const double LeastRateHz = 400e3;

    private const double PilotHz = 19e3;

    private readonly Synthesizer _music =
        new(song, airtime, hz => 0.86 * new Complex(1, Math.Tau * hz * preemphasisMicroseconds * 1e-6));
    private readonly RdsModulator _rds = new(rds, airtime);
    private readonly Tone _pilot = Tone.Sine(airtime.RateHz, PilotHz, 0.09);
    private readonly Tone _stereoCarrier = Tone.Sine(airtime.RateHz, 2 * PilotHz, 1);
    private readonly Tone _rdsCarrier = Tone.Sine(airtime.RateHz, 3 * PilotHz, 0.05);
    private readonly FrequencyModulator _modulator = new(75e3, airtime.RateHz);
    private readonly float[] _multiplex = new float[ITransmitter.ChunkLength];
    private readonly float[] _message = new float[ITransmitter.ChunkLength];
    private readonly float[] _carrier = new float[ITransmitter.ChunkLength];

    public void Next(IqSpan chunk)
    {
        _music.Next(_multiplex, _message);
        AddMessageOn(_stereoCarrier);
        _rds.Next(_message);
        AddMessageOn(_rdsCarrier);
        _pilot.AddTo(_multiplex);
        _modulator.Modulate(_multiplex, chunk);
    }

    private void AddMessageOn(Tone subcarrier)
    {
        Array.Clear(_carrier);
        subcarrier.AddTo(_carrier);
        VectorMath.Multiply(_message, _carrier, _carrier);
        VectorMath.Combine(_multiplex, 1, _carrier, 1, _multiplex);
    }
}
