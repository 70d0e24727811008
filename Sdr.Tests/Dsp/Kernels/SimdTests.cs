using Sdr.Dsp.Kernels;

namespace Sdr.Tests.Dsp.Kernels;

public class SimdTests
{
    /// <summary>
    /// CI narrows the vectors with these switches, and would test nothing new if the runtime stopped heeding one.
    /// </summary>
    [Fact]
    public void KernelsRunAtTheWidthThatTheRuntimeIsHeldToAndCoverEverySample()
    {
        static bool IsOff(string feature) => Environment.GetEnvironmentVariable("DOTNET_Enable" + feature) == "0";
        int mostLanes = IsOff("HWIntrinsic") ? 1 : IsOff("AVX2") ? 4 : IsOff("AVX512") ? 8 : Simd.MaxLanes;

        Counter counter = Simd.Run(default(Counter), 101);

        Assert.InRange(counter.Lanes, 1, mostLanes);
        Assert.Equal(101, counter.Samples);
    }

    private struct Counter : IKernel
    {
        public int Lanes { get; private set; }

        public int Samples { get; private set; }

        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            Lanes = Math.Max(Lanes, T.Count);
            for (; n + T.Count <= end; n += T.Count)
                Samples += T.Count;
            return n;
        }
    }
}
