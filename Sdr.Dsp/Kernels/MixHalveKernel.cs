using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>
/// A down-converter's work at the full rate, a tile at a time so that it stays in the first-level cache. Each lane mixes one
/// segment straight into the rows of two <see cref="HalvingKernel"/>s. The results are a <see cref="MixKernel"/>'s to the bit.
/// </summary>
/// <param name="x">Whole tiles.</param>
/// <param name="turns">The phasors of one segment.</param>
/// <param name="starts">The phasor at the start of each segment.</param>
/// <param name="halvingI">Set for one tile, with its output at the place for the first.</param>
/// <param name="halvingQ">The same for Q.</param>
internal readonly unsafe struct MixHalveKernel(
    MixHalveKernel.Parts x, MixHalveKernel.Parts turns, MixHalveKernel.Parts starts, HalvingKernel halvingI,
    HalvingKernel halvingQ) : IKernel
{
    public const int SegmentLength = 256;

    [MethodImpl(Simd.Hot)]
    public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
    {
        for (nint tile = 0; n < end; n += SegmentLength * T.Count, tile++)
        {
            float* fromI = x.I + n, fromQ = x.Q + n, cos = turns.I, sin = turns.Q, toI = halvingI.Rows, toQ = halvingQ.Rows;
            T startI = T.Load(starts.I + tile * T.Count), startQ = T.Load(starts.Q + tile * T.Count);
            for (nint k = 0; k < SegmentLength; k += 4, toI += 4 * T.Count, toQ += 4 * T.Count)
            {
                T.LoadColumns(fromI + k, SegmentLength, out T i0, out T i1, out T i2, out T i3);
                T.LoadColumns(fromQ + k, SegmentLength, out T q0, out T q1, out T q2, out T q3);
                MixKernel.MixOne(i0, q0, T.All(cos[k]), T.All(sin[k]), startI, startQ, toI, toQ);
                MixKernel.MixOne(i1, q1, T.All(cos[k + 1]), T.All(sin[k + 1]), startI, startQ, toI + T.Count, toQ + T.Count);
                MixKernel.MixOne(
                    i2, q2, T.All(cos[k + 2]), T.All(sin[k + 2]), startI, startQ, toI + 2 * T.Count, toQ + 2 * T.Count);
                MixKernel.MixOne(
                    i3, q3, T.All(cos[k + 3]), T.All(sin[k + 3]), startI, startQ, toI + 3 * T.Count, toQ + 3 * T.Count);
            }
            halvingI.HalveTile<T>(tile);
            halvingQ.HalveTile<T>(tile);
        }
        return n;
    }

    /// <summary>Complex numbers in pinned memory.</summary>
    internal readonly struct Parts(float* i, float* q)
    {
        public float* I => i;

        public float* Q => q;
    }
}
