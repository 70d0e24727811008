using BenchmarkDotNet.Attributes;
using Sdr.Dsp;
using Sdr.Hardware;

namespace Sdr.Benchmarks;

/// <summary>The time and memory that one second of each load takes, from bytes to audio, once the tuner has settled.</summary>
[MemoryDiagnoser]
public class ChainBenchmarks
{
    private const int BlockSamples = 16_384;

    private readonly IqBuffer _samples = new();
    private byte[] _capture = [];
    private float[] _audio = [];
    private Tuner? _tuner;

    public static IEnumerable<string> Names => Load.All.Select(load => load.Name);

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        Load load = Load.All.Single(candidate => candidate.Name == Name);
        _capture = load.Cu8();
        _tuner = new(load.RateHz, new(load.Mode, Load.OffsetHz));
        _audio = new float[_tuner.MaxOutput(BlockSamples)];
    }

    [Benchmark]
    public int OneSecond()
    {
        int written = 0;
        for (double seconds = 0; seconds < 1; seconds += Load.LoopSeconds)
        {
            for (int start = 0; start < _capture.Length; start += 2 * BlockSamples)
            {
                IqSpan samples = _samples.First(Math.Min(BlockSamples, (_capture.Length - start) / 2));
                SampleDecoder.Decode(SampleFormat.Cu8, _capture.AsSpan(start, 2 * samples.Length), samples);
                written += _tuner!.Process(samples, _audio);
            }
        }
        return written;
    }
}
