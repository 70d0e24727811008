namespace Sdr.Dsp.Kernels;

/// <summary>A gain that changes linearly over a block, from the previous block's last sample to this block's last.</summary>
internal readonly record struct Ramp(float From, float To)
{
    public static implicit operator Ramp(float steady) => new(steady, steady);
}
