using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Modulators;
using Sdr.Dsp.Rates;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastFm;

/// <summary>Draws a synthetic broadcast-FM scene from a seed. Levels are against the wanted carrier's, which is 1.</summary>
internal sealed class RandomFmScene
{
    private const double Seconds = 1.3;
    private const double SettlingSeconds = 0.45;
    private const double MostDelaySeconds = 0.07;
    private const double EmphasisSeconds = 50e-6;

    // A station keeps this far inside the span, where a radio's own filter would pass it.
    private const double StationHalfWidthHz = 125_000;

    private static readonly double[] UsualRatesHz =
        [250e3, 384e3, 768e3, 912e3, 960e3, 1.024e6, 1.44e6, 1.8e6, 2e6, 2.048e6, 2.4e6, 2.4e6, 2.4e6, 2.56e6, 3e6];

    private readonly Random _random;
    private readonly double _rateHz;
    private readonly IqArray _samples;
    private readonly List<string> _description = [];

    private RandomFmScene(int seed)
    {
        _random = new(seed);
        _rateHz = _random.Chance(0.7) ? _random.OneOf(UsualRatesHz) : Math.Round(_random.LogBetween(250e3, 3.2e6));
        _samples = new(Signals.Count(Seconds, _rateHz));
    }

    private double FurthestOffsetHz => _rateHz / 2 - StationHalfWidthHz;

    public static Scene Make(int seed) => new RandomFmScene(seed).Draw();

    private static Complex Emphasis(double hz) => new(1, Math.Tau * hz * EmphasisSeconds);

    /// <summary>As a station's processor does it: pre-emphasis → soft clipper → 15 kHz low-pass → a peak of 1.</summary>
    private static double[][] Processed(double[][] audio, double drive)
    {
        audio = [.. audio.Select(channel => SyntheticProgramme.Filtered(channel, Emphasis))];
        double gain = drive / audio.Max(channel => channel.Max(Math.Abs));
        audio = [.. audio.Select(channel => Array.ConvertAll(channel, x => Math.Tanh(gain * x)))];
        static Complex AudioBand(double hz) => Math.Clamp(Math.Min((hz - 20) / 30, (15_000 - hz) / 500), 0, 1);
        audio = [.. audio.Select(channel => SyntheticProgramme.Filtered(channel, AudioBand))];
        double peak = audio.Max(channel => channel.Max(Math.Abs));
        return [.. audio.Select(channel => Array.ConvertAll(channel, x => x / peak))];
    }

    private Scene Draw()
    {
        double offsetHz = _random.Chance(0.15) ? 0 : Math.Round(_random.Between(-FurthestOffsetHz, FurthestOffsetHz));
        double mistuningHz = _random.Chance(0.3) ? _random.Between(-8000, 8000) : 0;
        _description.Add($"{_rateHz} S/s, offset {offsetHz} Hz, {mistuningHz:F0} Hz off tune");
        double[][] sent = AddStation("wanted", offsetHz + mistuningHz, levelDb: 0);
        if (_random.Chance(0.25))
            AddEcho();
        for (int count = _random.Next(4); count > 0; count--)
            AddNeighbour(offsetHz + mistuningHz);
        if (_random.Chance(0.25))
            AddSparks();
        if (_random.Chance(0.3))
            AddSpike();
        AddNoise();

        int first = Signals.Count(SettlingSeconds, FidelityMeter.RateHz);
        int end = Signals.Count(Seconds - MostDelaySeconds, FidelityMeter.RateHz);
        float[] Excerpt(double[] channel) =>
            Signals.Floats(SyntheticProgramme.Filtered(channel, hz => 1 / Emphasis(hz))[first..end]);
        var settings = new TunerSettings(Mode.Wfm, offsetHz);
        return new(string.Join("; ", _description), _samples, _rateHz, settings, [Excerpt(sent[0]), Excerpt(sent[^1])]);
    }

    /// <summary>Returns the audio as it was sent, in one channel or two.</summary>
    private double[][] AddStation(string name, double frequencyHz, double levelDb)
    {
        ProgrammeKind kind = _random.OneOf(Enum.GetValues<ProgrammeKind>());
        var programme = new SyntheticProgramme(kind, Seconds, _random.Next());
        bool isStereo = _random.Chance(0.75);
        double drive = kind == ProgrammeKind.Tones ? 0.01 : _random.LogBetween(0.5, 4);
        double modulation = _random.Chance(0.7) ? _random.Between(0.9, 1.1) : _random.LogBetween(0.2, 0.9);
        double[][] audio = Processed(isStereo ? [programme.Left, programme.Right] : [programme.Mono], drive);
        _description.Add($"{name} at {levelDb:F0} dB, {(isStereo ? "stereo" : "mono")} {kind} at {100 * modulation:F0} %");
        Transmit(audio, modulation, frequencyHz, (float)Math.Pow(10, levelDb / 20));
        return audio;
    }

    /// <summary>A block at a time, so that the work at the full rate stays in the cache.</summary>
    private void Transmit(double[][] audio, double modulation, double frequencyHz, float size)
    {
        bool isStereo = audio.Length == 2;
        double gain = modulation * (isStereo ? StereoEncoder.AudioLevel : 1) / 2;
        float[] mid = [.. audio[0].Zip(audio[^1], (left, right) => (float)(gain * (left + right)))];
        float[] side = [.. audio[0].Zip(audio[^1], (left, right) => (float)(gain * (left - right)))];
        var midConverter = new RateConverter(SyntheticProgramme.RateHz, _rateHz);
        var sideConverter = new RateConverter(SyntheticProgramme.RateHz, _rateHz);
        var encoder = new StereoEncoder(_rateHz);
        var modulator = new FrequencyModulator(StereoEncoder.DeviationHz, _rateHz);
        var oscillator = new Oscillator(frequencyHz, _rateHz);
        var buffer = new IqBuffer();
        IqSpan rest = _samples.Span;
        foreach (Range block in Blocks.Cut(mid.Length, [256]))
        {
            Span<float> multiplex = midConverter.Process(mid.AsSpan(block));
            if (isStereo)
                encoder.Encode(multiplex, sideConverter.Process(side.AsSpan(block)));
            IqSpan station = buffer.First(Math.Min(multiplex.Length, rest.Length));
            modulator.Modulate(multiplex[..station.Length], station);
            oscillator.Mix(station);
            VectorMath.Combine(station.I, size, rest.I, 1, rest.I);
            VectorMath.Combine(station.Q, size, rest.Q, 1, rest.Q);
            rest = rest[station.Length..];
        }
    }

    /// <summary>Mostly on the 100 kHz raster. The further off, the stronger it may be and leave something to hear.</summary>
    private void AddNeighbour(double wantedHz)
    {
        double spacingHz = _random.Chance(0.8)
            ? 100e3 * _random.OneOf(1, 2, 2, 3, 3, 4, 4, 5, 6, 8)
            : _random.Between(100e3, 900e3);
        double mostDb = Math.Min(-3 + 28 * (spacingHz - 100e3) / 100e3, 55);
        double levelDb = _random.Between(-25, mostDb);
        spacingHz *= _random.OneOf(-1, 1);
        if (Math.Abs(wantedHz + spacingHz) > FurthestOffsetHz)
            spacingHz = -spacingHz;
        if (Math.Abs(wantedHz + spacingHz) <= FurthestOffsetHz)
            AddStation($"neighbour {spacingHz / 1000:F0} kHz off", wantedHz + spacingHz, levelDb);
    }

    private void AddEcho()
    {
        double levelDb = _random.Between(-35, -3);
        int delay = (int)Math.Ceiling(_random.LogBetween(2e-6, 60e-6) * _rateHz);
        double dopplerHz = _random.Chance(0.5) ? 0 : _random.Between(-8, 8);
        _description.Add($"echo at {levelDb:F0} dB, {1e6 * delay / _rateHz:F0} µs, {dopplerHz:F1} Hz");
        Complex gain = Complex.FromPolarCoordinates(Math.Pow(10, levelDb / 20), _random.Between(0, Math.Tau));
        Complex step = Complex.FromPolarCoordinates(1, -Math.Tau * dopplerHz / _rateHz);
        for (int n = _samples.Length - 1; n >= delay; n--, gain *= step)
            Add(n, gain * _samples[n - delay]);
    }

    private void AddSparks()
    {
        double perSecond = _random.LogBetween(10, 300);
        double levelDb = _random.Between(0, 40);
        int length = (int)Math.Ceiling(_random.LogBetween(1e-6, 40e-6) * _rateHz);
        _description.Add($"{perSecond:F0} sparks a second at {levelDb:F0} dB, {1e6 * length / _rateHz:F0} µs");
        for (int spark = 0; spark < perSecond * Seconds; spark++)
        {
            int start = _random.Next(_samples.Length - length);
            Complex[] burst = Signals.Noise(length, -levelDb, _rateHz, _rateHz, _random.Next());
            for (int n = 0; n < length; n++)
                Add(start + n, burst[n]);
        }
    }

    /// <summary>The radio's own DC offset.</summary>
    private void AddSpike()
    {
        double levelDb = _random.Between(-40, 0);
        _description.Add($"spike at {levelDb:F0} dB");
        Complex spike = Complex.FromPolarCoordinates(Math.Pow(10, levelDb / 20), _random.Between(0, Math.Tau));
        VectorMath.Scale(_samples.I, 1, offset: (float)spike.Real);
        VectorMath.Scale(_samples.Q, 1, offset: (float)spike.Imaginary);
    }

    private void AddNoise()
    {
        double cnrDb = _random.Between(5, 60);
        _description.Add($"CNR {cnrDb:F0} dB");
        double power = Math.Pow(10, -cnrDb / 10) * _rateHz / 200_000;
        new GaussianNoise(_random.Next()).AddTo(_samples.Span, (float)Math.Sqrt(power / 2));
    }

    private void Add(int index, Complex value)
    {
        _samples.I[index] += (float)value.Real;
        _samples.Q[index] += (float)value.Imaginary;
    }
}
