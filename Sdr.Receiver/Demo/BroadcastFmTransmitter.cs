using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>Stereo FM with RDS.</summary>
internal sealed class BroadcastFmTransmitter(Song song, RdsProgramme rds, double preemphasisMicroseconds, TransmitterSetup setup)
    : ITransmitter
{
    public const double LeastRateHz = 400e3;

    private readonly Synthesizer _music =
        new(song, setup, hz => StereoEncoder.AudioLevel * new Complex(1, Math.Tau * hz * preemphasisMicroseconds * 1e-6));
    private readonly RdsModulator _rds = new(rds.Group, setup);
    private readonly StereoEncoder _encoder = new(setup.RateHz);
    private readonly FrequencyModulator _modulator = new(StereoEncoder.DeviationHz, setup.RateHz);
    private readonly float[] _multiplex = new float[ITransmitter.ChunkLength];
    private readonly float[] _side = new float[ITransmitter.ChunkLength];
    private readonly float[] _data = new float[ITransmitter.ChunkLength];

    public void Next(IqSpan chunk)
    {
        _music.Next(_multiplex, _side);
        _rds.Next(_data);
        _encoder.Encode(_multiplex, _side, _data);
        _modulator.Modulate(_multiplex, chunk);
    }
}
