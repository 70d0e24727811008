namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>The channel's gain in each bin: its r.m.s. over the two sidebands, and each sideband's relative to that.</summary>
internal sealed class ChannelGains
{
    public float[] Both { get; } = new float[AmHops.Bins];

    public float[] Upper { get; } = new float[AmHops.Bins];

    public float[] Lower { get; } = new float[AmHops.Bins];

    public void SetFlat(float gain)
    {
        Array.Fill(Both, gain);
        Array.Fill(Upper, 1);
        Array.Fill(Lower, 1);
    }
}
