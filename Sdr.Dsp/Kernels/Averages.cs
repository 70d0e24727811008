using System.Runtime.CompilerServices;

namespace Sdr.Dsp.Kernels;

/// <summary>For kernels that keep an exponential average in each lane.</summary>
internal static unsafe class Averages
{
    /// <summary>Moves the stored average a share of the way to the latest value, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Step<T>(float* average, T latest, float share) where T : struct, ILanes<T>
    {
        T moved = T.MultiplyAdd(T.All(share), latest - T.Load(average), T.Load(average));
        T.Store(moved, average);
        return moved;
    }
}
