using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Sdr.Dsp.Kernels;

/// <summary>A loop over pinned memory, written once for every vector width.</summary>
internal interface IKernel
{
    /// <summary>
    /// Works from <paramref name="n"/> for as many whole vectors as fit before the end, and returns where it stopped.
    /// </summary>
    nint Run<T>(nint n, nint end) where T : struct, ILanes<T>;
}

/// <summary>Runs kernels at the processor's width.</summary>
internal static class Simd
{
    /// <summary>The most lanes on any processor. Lengths that are a multiple of it have no ragged end.</summary>
    public const int MaxLanes = 16;

    /// <summary>
    /// For a kernel's loops, which would be a hundred times slower unoptimised. A published program has them precompiled.
    /// Elsewhere they are JIT-compiled once, fully optimised. The runtime's Estimate and Native methods cannot be precompiled.
    /// </summary>
#if PRECOMPILED
    public const MethodImplOptions Hot = MethodImplOptions.NoInlining;
#else
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
#endif

    /// <summary>The floats in this processor's widest vector: 1, 4, 8 or 16.</summary>
    public static readonly int Lanes = FindLanes();

    public static bool HasFma
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Fma.IsSupported || AdvSimd.IsSupported;
    }

    /// <summary>Runs a kernel over 0 to <paramref name="count"/>, and returns it with whatever it has summed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TKernel Run<TKernel>(TKernel kernel, int count) where TKernel : struct, IKernel => Run(kernel, count, Lanes);

    /// <summary>The same with vectors of <paramref name="lanes"/> floats, at most <see cref="Lanes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TKernel Run<TKernel>(TKernel kernel, int count, int lanes) where TKernel : struct, IKernel
    {
        nint done = lanes switch
        {
            16 => kernel.Run<Lanes512>(0, count),
            8 => kernel.Run<Lanes256>(0, count),
            4 => kernel.Run<Lanes128>(0, count),
            _ => 0,
        };
        if (done < count)
            kernel.Run<OneLane>(done, count);
        return kernel;
    }

    /// <summary>Kernels use pointers, so each entry point checks its spans with this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RequireLength(int length, int needed)
    {
        if (length < needed)
            ArgumentOutOfRangeException.ThrowIfLessThan(length, needed);
    }

    // Not inlined: a method that tests the instruction set cannot be compiled ahead of time.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int FindLanes() =>
        Vector512.IsHardwareAccelerated ? 16
        : Vector256.IsHardwareAccelerated ? 8
        : Vector128.IsHardwareAccelerated ? 4
        : 1;
}
