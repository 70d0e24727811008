using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Sdr.Dsp.Kernels;

namespace Sdr.Tests.Dsp.Kernels;

public class SimdTests
{
    /// <summary>
    /// CI narrows the vectors with these switches, and would test nothing new if the runtime stopped heeding one. Nor would any
    /// other test notice if the kernels stopped using vectors at all.
    /// </summary>
    [Fact]
    public void KernelsRunAsWideAsTheProcessorAndTheRuntimesSwitchesAllow()
    {
        static bool IsOff(string feature) => Environment.GetEnvironmentVariable("DOTNET_Enable" + feature) == "0";
        int mostLanes = IsOff("HWIntrinsic") ? 1 : IsOff("AVX2") ? 4 : IsOff("AVX512") ? 8 : Simd.MaxLanes;

        // The runtime may prefer 256 bits on a processor that slows down for 512.
        int leastLanes = Avx2.IsSupported ? 8 : Sse2.IsSupported || AdvSimd.IsSupported ? 4 : 1;

        Assert.InRange(Widths(Simd.MaxLanes)[0], leastLanes, mostLanes);
    }

    [Fact]
    public void EverySampleIsVisitedOnceAndOnlyTheRaggedEndGoesSingly()
    {
        for (int count = 0; count <= 3 * Simd.MaxLanes; count++)
            Assert.Equal(Enumerable.Range(0, count).Select(n => n < count - count % Simd.Lanes ? Simd.Lanes : 1), Widths(count));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(16)]
    public void EachLaneOperationMatchesItsDefinition(int lanes) =>
        Assert.True(Simd.Run(default(Checker), 1, Math.Min(lanes, Simd.Lanes)).HasRun);

    /// <summary>For each sample, the sum of the widths at which it was visited.</summary>
    private static int[] Widths(int count) => Simd.Run(new Visitor(new int[count]), count).Visits;

    private readonly record struct Visitor(int[] Visits) : IKernel
    {
        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            for (; n + T.Count <= end; n += T.Count)
            {
                for (int lane = 0; lane < T.Count; lane++)
                    Visits[n + lane] += T.Count;
            }
            return n;
        }
    }

    private unsafe struct Checker : IKernel
    {
        private const int Stride = 5, Length = Stride * Simd.MaxLanes;

        public bool HasRun { get; private set; }

        public nint Run<T>(nint n, nint end) where T : struct, ILanes<T>
        {
            T k = T.Indices, three = T.All(3);
            AssertLanes(T.MultiplyAdd(k, three, k * k), lane => 3 * lane + lane * lane);
            AssertLanes(T.NegatedMultiplyAdd(k, three, k / T.All(2)), lane => -2.5f * lane);
            AssertLanes(T.Abs(k - three) + T.Sqrt(k * k), lane => Math.Abs(lane - 3) + lane);
            AssertLanes(T.Max(k, three) - T.Min(k, three), lane => Math.Abs(lane - 3));
            AssertLanes(T.IfLess(k, three, k, T.All(-1)), lane => lane < 3 ? lane : -1);
            AssertLanes(T.IfLess(T.All(float.NaN), three, k, three), _ => 3);
            AssertLanes(T.ShiftIn(7, k), lane => lane == 0 ? 7 : lane - 1);
            Assert.Equal(T.Count * (T.Count - 1) / 2, T.Sum(k));
            CheckMoves<T>();
            HasRun = true;
            return end;
        }

        private static void CheckMoves<T>() where T : struct, ILanes<T>
        {
            float* floats = stackalloc float[Length], copy = stackalloc float[Length];
            short* shorts = stackalloc short[Length];
            byte* bytes = stackalloc byte[Length];
            for (int n = 0; n < Length; n++)
                (floats[n], shorts[n], bytes[n]) = (n, (short)(-300 * n), (byte)(255 - n));

            T.LoadPairs(shorts, out T even, out T odd);
            AssertLanes(even, lane => -600 * lane);
            AssertLanes(odd, lane => -600 * lane - 300);
            T bits = T.LoadBits((ushort*)bytes) ^ T.All(1 << 23);
            AssertLanes(bits, lane => (1 << 23) + 256 * (254 - 2 * lane) + 255 - 2 * lane);
            AssertLanes(bits & T.All((1 << 23) + 255), lane => (1 << 23) + 255 - 2 * lane);
            T.LoadPairs(floats, out even, out odd);
            AssertLanes(even, lane => 2 * lane);
            T.StorePairs(odd, even, copy);
            for (int n = 0; n < 2 * T.Count; n++)
                Assert.Equal(n ^ 1, copy[n]);

            T.LoadColumns(floats, Stride, out T a, out T b, out T c, out T d);
            AssertLanes(a, lane => Stride * lane);
            AssertLanes(c, lane => Stride * lane + 2);
            T.StoreColumns(a, b, c, d, copy, 4);
            for (int n = 0; n < 4 * T.Count; n++)
                Assert.Equal(n / 4 * Stride + n % 4, copy[n]);
        }

        private static void AssertLanes<T>(T actual, Func<int, float> expected) where T : struct, ILanes<T>
        {
            var lanes = new float[T.Count];
            fixed (float* to = lanes)
                T.Store(actual, to);
            Assert.Equal(Enumerable.Range(0, T.Count).Select(expected), lanes);
        }
    }
}
