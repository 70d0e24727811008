using System.Numerics;
using Sdr.Dsp;

namespace Sdr.Benchmarks;

/// <summary>
/// Reception of synthetic signals with no option set. Each figure is of the second before the last half second.
/// </summary>
internal static class ReceptionReport
{
    private const double Seconds = 4;
    private const double WideHz = 2_400_000;
    private const double NarrowHz = 240_000;
    private const double ToneHz = 1000;

    public static void Print()
    {
        Console.WriteLine("| Case | Figure |\n|---|---|");
        CleanFm();
        HardFm();
        Rds();
        NarrowModes();
    }

    private static void CleanFm()
    {
        Complex[] leftOnly = ToneStation(rightShare: 0);
        (float[] left, float[] right) = HearWide(leftOnly);
        Row("FM separation, 1 kHz", Meters.LevelDb(left, ToneHz) - Meters.LevelDb(right, ToneHz));
        Row("FM SINAD, left only", Meters.SinadDb(left, [ToneHz]));
        (left, right) = HearWide(Noisy(leftOnly, 45));
        Row("FM separation, C/N 45 dB", Meters.LevelDb(left, ToneHz) - Meters.LevelDb(right, ToneHz));

        double[] tonesHz = [40, 400, 1000, 5000, 10_000, 14_500];
        double[] emphasised = Signals.Real(Seconds, WideHz, t =>
            tonesHz.Sum(hz => 0.06 * double.Hypot(1, 2 * Math.PI * hz * 50e-6) * Math.Sin(2 * Math.PI * hz * t)));
        float[] flat = HearWide(Station(emphasised, new double[emphasised.Length])).Left;
        double[] levelsDb = Array.ConvertAll(tonesHz, hz => Meters.LevelDb(flat, hz));
        Console.WriteLine($"| FM response spread, 40 Hz to 14.5 kHz | {levelsDb.Max() - levelsDb.Min():F2} dB |");
    }

    private static void HardFm()
    {
        void Sinad(string name, Complex[] iq) => Row($"FM SINAD, {name}", Meters.SinadDb(HearWide(iq).Left, [ToneHz]));

        double[] first = Signals.Programme(Seconds, WideHz, 1), second = Signals.Programme(Seconds, WideHz, 2);
        Complex[] station = ToneStation(rightShare: 1);
        Complex[] other =
            Station([.. first.Zip(second, (m, s) => 0.75 * m + 0.25 * s)], [.. first.Zip(second, (m, s) => 0.75 * m - 0.25 * s)]);
        Sinad("C/N 20 dB", Noisy(station, 20));
        Sinad("C/N 8 dB", Noisy(station, 8));
        Sinad("neighbour +20 dB at 200 kHz", Signals.Add(station, Signals.Shift(other, 200_000, WideHz), 20));
        Sinad("neighbour +50 dB at 400 kHz", Signals.Add(station, Signals.Shift(other, -400_000, WideHz), 50));

        Signals.Tone(Seconds / 2, WideHz, ToneHz, 0.9).CopyTo(first, first.Length / 2);
        Array.Clear(second, second.Length / 2, second.Length / 2);
        Sinad("echo -6 dB at 15 µs, C/N 50 dB",
            Noisy(Signals.WithEcho(Station(first, second), -6, (int)(15e-6 * WideHz), 2), 50));
    }

    private static void Rds()
    {
        const double RdsSeconds = 12, RateHz = 600_000;
        ushort[][] groups = RdsSignals.RandomGroups(0xD3A5, (int)(RdsSeconds / RdsSignals.GroupSeconds), seed: 1);
        HashSet<string> sent = [.. groups.Select(blocks => string.Join(' ', blocks))];
        Complex[] station = RdsSignals.Station(RdsSeconds, RateHz, groups, seed: 1);
        foreach (int cnrDb in new[] { 30, 14, 12 })
        {
            var whole = new List<string>();
            var tuner = new Tuner(RateHz, new(Mode.Wfm) { DecodeRds = true });
            tuner.RdsGroupReceived += (group, _) =>
            {
                if (group is { A: { } a, B: { } b, C: { } c, D: { } d })
                    whole.Add($"{a} {b} {c} {d}");
            };
            Receive(tuner, Signals.WithNoise(station, cnrDb, 200_000, RateHz, seed: cnrDb));
            double percent = 100.0 * sent.Intersect(whole).Count() / sent.Count;
            int wrong = whole.Count(group => !sent.Contains(group));
            Console.WriteLine($"| RDS groups, C/N {cnrDb} dB | {percent:F0} % right, {wrong} wrong |");
        }
    }

    private static void NarrowModes()
    {
        static Complex[] Nfm(double toneHz) => Signals.Fm(Signals.Tone(Seconds, NarrowHz, toneHz, 0.6), 2500, NarrowHz);
        static Complex[] Line(double hz) => Signals.Carrier(Seconds, NarrowHz, hz);
        static void Sinad(string name, Mode mode, Complex[] iq, double[] tonesHz) =>
            Row(name, Meters.SinadDb(Hear(iq, mode, NarrowHz, 40_000).Left, tonesHz));

        Complex[] am = Signals.Am(Signals.Tone(Seconds, NarrowHz, ToneHz, 0.8));
        Complex[] other = Signals.Am([.. Signals.Programme(Seconds, NarrowHz, 3, topHz: 4500).Select(x => 0.9 * x)]);
        Sinad("AM SINAD", Mode.Am, am, [ToneHz]);
        Sinad("AM SINAD, neighbour +40 dB at 10 kHz", Mode.Am,
            Signals.Add(am, Signals.Shift(other, 10_000, NarrowHz), 40), [ToneHz]);
        Sinad("Narrow FM SINAD", Mode.Nfm, Nfm(ToneHz), [ToneHz]);
        Sinad("Narrow FM SINAD, neighbour +50 dB at 12.5 kHz", Mode.Nfm,
            Signals.Add(Nfm(ToneHz), Signals.Shift(Nfm(400), 12_500, NarrowHz), 50), [ToneHz]);
        Sinad("USB SINAD, two tones", Mode.Usb, Signals.Add(Line(700), Line(1900)), [700, 1900]);
    }

    private static void Row(string name, double decibels) => Console.WriteLine($"| {name} | {decibels:F0} dB |");

    private static Complex[] ToneStation(double rightShare) =>
        Station(Signals.Tone(Seconds, WideHz, ToneHz, 0.9), Signals.Tone(Seconds, WideHz, ToneHz, 0.9 * rightShare));

    private static Complex[] Station(double[] left, double[] right) =>
        Signals.Fm(Signals.Multiplex(left, right, WideHz), 75_000, WideHz);

    private static Complex[] Noisy(Complex[] iq, double cnrDb) => Signals.WithNoise(iq, cnrDb, 200_000, WideHz, seed: 1);

    private static (float[] Left, float[] Right) HearWide(Complex[] iq) => Hear(iq, Mode.Wfm, WideHz, 300_000);

    private static (float[] Left, float[] Right) Hear(Complex[] iq, Mode mode, double rateHz, double offsetHz)
    {
        float[] audio =
            Receive(new(rateHz, new(mode, offsetHz), audioChannels: 2), Signals.Shift(iq, offsetHz, rateHz))[^144_000..^48_000];
        return ([.. audio.Where((_, n) => n % 2 == 0)], [.. audio.Where((_, n) => n % 2 == 1)]);
    }

    private static float[] Receive(Tuner tuner, Complex[] iq)
    {
        var audio = new float[tuner.MaxOutput(iq.Length)];
        int written = tuner.Process(new IqArray(iq).Span, audio);
        return audio[..(written + tuner.Flush(audio.AsSpan(written)))];
    }
}
