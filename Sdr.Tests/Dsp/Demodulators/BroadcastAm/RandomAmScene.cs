using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Modulators;
using static Sdr.Tests.Dsp.Demodulators.BroadcastAm.AmSignals;

namespace Sdr.Tests.Dsp.Demodulators.BroadcastAm;

/// <summary>Draws a synthetic AM broadcast scene from a seed. Levels are against the wanted carrier's, which is 1.</summary>
internal sealed class RandomAmScene
{
    private const double Seconds = 3.6;
    private const double SettlingSeconds = 1.5;
    private const double MostDelaySeconds = 0.25;

    // A station keeps this far inside the span, where a radio's own filter would pass it.
    private const double StationHalfWidthHz = 13_000;

    private static readonly double[] UsualRatesHz = [32e3, 48e3, 48e3, 62.5e3, 96e3, 96e3, 125e3, 192e3, 192e3, 250e3, 384e3];

    private readonly Random _random;
    private readonly double _rateHz;
    private readonly IqArray _samples;
    private readonly List<string> _description = [];

    private RandomAmScene(int seed)
    {
        _random = new(seed);
        _rateHz = _random.Chance(0.8) ? _random.OneOf(UsualRatesHz) : Math.Round(_random.LogBetween(30e3, 600e3));
        _samples = new(Signals.Count(Seconds, _rateHz));
    }

    private double FurthestOffsetHz => _rateHz / 2 - StationHalfWidthHz;

    public static Scene Make(int seed) => new RandomAmScene(seed).Draw();

    private Scene Draw()
    {
        double offsetHz = _random.Chance(0.15) ? 0 : Math.Round(_random.Between(-FurthestOffsetHz, FurthestOffsetHz));
        double mistuningHz = _random.Chance(0.3) ? _random.Between(-500, 500) : _random.Between(-5, 5);
        double carrierHz = offsetHz + mistuningHz;
        _description.Add($"{_rateHz} S/s, offset {offsetHz} Hz, {mistuningHz:F0} Hz off tune");
        double[] sent = DrawProgramme("wanted");
        Transmit(DrawPath(DrawModulation(sent)), carrierHz, levelDb: 0);
        double rasterHz = _random.OneOf(5000, 9000, 9000, 10_000);
        foreach (int channels in (int[])[-3, -2, -1, 1, 2, 3])
        {
            if (_random.Chance(Math.Abs(channels) == 1 ? 0.3 : 0.15))
                AddOtherStation(carrierHz, channels * rasterHz + _random.Between(-15, 15), _random.Between(-25, rasterHz / 400));
        }
        if (_random.Chance(0.12))
            AddOtherStation(carrierHz, _random.OneOf(-1, 1) * _random.LogBetween(0.3, 25), _random.Between(-30, -6));
        if (_random.Chance(0.2))
            AddWhistle(carrierHz);
        if (_random.Chance(0.2))
            AddSparks();
        AddNoise();

        int first = Signals.Count(SettlingSeconds, FidelityMeter.RateHz);
        int end = Signals.Count(Seconds - MostDelaySeconds, FidelityMeter.RateHz);
        var settings = new TunerSettings(Mode.Am, offsetHz);
        return new(string.Join("; ", _description), _samples, _rateHz, settings, [Signals.Floats(sent[first..end])]);
    }

    private double[] DrawProgramme(string name)
    {
        ProgrammeKind kind = _random.OneOf(Enum.GetValues<ProgrammeKind>());

        // The synthetic tones reach 8 kHz, and a narrower station would drop some of them.
        double topHz = kind == ProgrammeKind.Tones ? 9500 : _random.OneOf(4500, 4500, 5000, 7000, 9500);
        _description.Add($"{name}: {kind} to {topHz} Hz");
        return Programme(kind, Seconds, _random.Next(), topHz, drive: _random.LogBetween(0.7, 4));
    }

    private Complex[] DrawModulation(double[] audio)
    {
        double depth = _random.Chance(0.7) ? _random.Between(0.85, 0.98) : _random.Between(0.3, 0.85);
        string kind = _random.Chance(0.8) ? "plain" : _random.OneOf("C-QUAM", "phase data", "one sideband");
        _description.Add($"{kind} at {100 * depth:F0} %");
        return kind switch
        {
            "C-QUAM" => CQuam(Station(audio, depth), [.. audio.Zip(audio.Reverse(), (a, b) => 0.2 * depth * (a + b))]),
            "phase data" =>
                WithPhaseData(Station(audio, depth), _random.Between(0.2, 1), _random.Between(10, 30), _random.Next()),
            "one sideband" => OneSideband(audio, depth),
            _ => Station(audio, depth),
        };
    }

    private Complex[] DrawPath(Complex[] iq)
    {
        if (_random.Chance(0.65))
            return iq;
        double delaySeconds = _random.LogBetween(1e-4, 3e-3), dopplerHz = _random.LogBetween(0.05, 1);
        if (_random.Chance(0.5))
        {
            double levelDb = _random.Between(-25, 0);
            _description.Add($"second path at {levelDb:F0} dB, {1e3 * delaySeconds:F2} ms, {dopplerHz:F2} Hz");
            return WithSecondPath(iq, levelDb, delaySeconds, _random.OneOf(-1, 1) * dopplerHz, _random.Between(0, Math.Tau));
        }
        double[] delaysSeconds = [.. ((double[])[0, delaySeconds, 0.6 * delaySeconds]).Take(_random.OneOf(1, 2, 2, 3))];
        _description.Add($"{delaysSeconds.Length} Rayleigh paths within {1e3 * delaySeconds:F2} ms and {dopplerHz:F2} Hz");
        return WithRayleighPaths(iq, delaysSeconds, dopplerHz, _random.Next());
    }

    private void AddOtherStation(double carrierHz, double spacingHz, double levelDb)
    {
        if (Math.Abs(carrierHz + spacingHz) > _rateHz / 2 - 10_000)
            return;
        Complex[] station = Station(DrawProgramme($"station {spacingHz:F1} Hz off at {levelDb:F0} dB"));
        if (_random.Chance(0.2))
        {
            _description.Add("which fades");
            station = WithRayleighPaths(station, [0, 1e-3], 0.5, _random.Next());
        }
        Transmit(station, carrierHz + spacingHz, levelDb);
    }

    private void AddWhistle(double carrierHz)
    {
        double pitchHz = _random.OneOf(-1, 1) * _random.Between(200, 6000), levelDb = _random.Between(-45, -8);
        _description.Add($"whistle at {pitchHz:F0} Hz, {levelDb:F0} dB");
        Transmit(Signals.Carrier(Seconds, NarrowSignals.RateHz, pitchHz), carrierHz, levelDb);
    }

    private void Transmit(Complex[] baseband, double frequencyHz, double levelDb)
    {
        IqSpan station = AtRate(baseband, _rateHz).Span;
        station = station[..Math.Min(station.Length, _samples.Length)];
        new Oscillator(frequencyHz, _rateHz).Mix(station);
        float size = (float)Math.Pow(10, levelDb / 20);
        VectorMath.Combine(station.I, size, _samples.I, 1, _samples.I);
        VectorMath.Combine(station.Q, size, _samples.Q, 1, _samples.Q);
    }

    private void AddSparks()
    {
        double perSecond = _random.LogBetween(5, 200), levelDb = _random.Between(-10, 35);
        int length = (int)Math.Ceiling(_random.LogBetween(5e-6, 200e-6) * _rateHz);
        _description.Add($"{perSecond:F0} sparks a second at {levelDb:F0} dB, {1e6 * length / _rateHz:F0} µs");
        var noise = new GaussianNoise(_random.Next());
        float deviation = (float)Math.Sqrt(Math.Pow(10, levelDb / 10) / 2);
        for (int spark = 0; spark < perSecond * Seconds; spark++)
            noise.AddTo(_samples.Span.Slice(_random.Next(_samples.Length - length), length), deviation);
    }

    private void AddNoise()
    {
        double cnrDb = _random.Between(10, 70);
        _description.Add($"CNR {cnrDb:F0} dB");
        double power = Math.Pow(10, -cnrDb / 10) * _rateHz / 9000;
        new GaussianNoise(_random.Next()).AddTo(_samples.Span, (float)Math.Sqrt(power / 2));
    }
}
