using BenchmarkDotNet.Attributes;
using Sdr.Dsp;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;
using Sdr.Hardware;

namespace Sdr.Benchmarks;

/// <summary>The time that each kernel takes per input sample, on blocks that stay in cache.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const int Samples = 4096;

    private readonly byte[] _bytes;
    private readonly IqBuffer _input = new(), _output = new();
    private readonly Oscillator _oscillator = new(300_000, 2_400_000);
    private readonly HalvingCascade _cic = new([Cic.Taps]);
    private readonly HalvingCascade _halfBand = new([PassbandFit.HalfBand(200_000, 120, 1_200_000)]);
    private readonly FirFilter _lowPass = new(FirDesign.LowPass(new(85_000, 115_000, 70), 600_000));
    private readonly FmDiscriminator _discriminator = new(75_000, 600_000);
    private readonly Resampler _simpleRatio = new(37_500, 48_000, 15_000);
    private readonly Resampler _anyRatio = new(37_501, 48_000, 15_000);

    public KernelBenchmarks()
    {
        var noise = new IqArray(Signals.Noise(Samples, 20, 1, 1, seed: 1));
        _bytes = noise.ToCu8();
        noise.Span.CopyTo(Input);
    }

    private IqSpan Input => _input.First(Samples);

    private IqSpan Output => _output.First(2 * Samples);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int DecodeCu8() => SampleDecoder.Decode(SampleFormat.Cu8, _bytes, Output);

    [Benchmark(OperationsPerInvoke = Samples)]
    public void Mix() => _oscillator.Mix(Input, Output);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int CicHalving() => _cic.Process(Input.I, Output.I);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int HalfBand() => _halfBand.Process(Input.I, Output.I);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int IfFilter() => _lowPass.Process(Input.I, Output.I);

    [Benchmark(OperationsPerInvoke = Samples)]
    public void Discriminate() => _discriminator.Process(Input, Output.I);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int ResampleBySimpleRatio() => _simpleRatio.Process(Input.I, Output.I);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int ResampleByAnyRatio() => _anyRatio.Process(Input.I, Output.I);
}
