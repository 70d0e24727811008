namespace Sdr.Dsp.Kernels;

/// <summary>
/// A gain that moves in a straight line over a block, from what the last sample before it had to what its own last has.
/// </summary>
internal readonly record struct Ramp(float From, float To)
{
    public static implicit operator Ramp(float steady) => new(steady, steady);
}
