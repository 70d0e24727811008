using System.Numerics;
using FftFlat;

namespace Sdr.Tests.Support;

internal enum ProgrammeKind { Music, Speech, Tones, DenseNoise }

/// <summary>Seeded synthetic stereo programme, at the meter's rate and at no set level. None of it repeats.</summary>
internal sealed class SyntheticProgramme
{
    public const double RateHz = FidelityMeter.RateHz;

    private const double TopHz = 15_000;

    // A sound starts and stops this gently, so that it does not click.
    private const double EdgeSeconds = 0.005;

    private readonly Random _random;
    private readonly double _seconds;

    public SyntheticProgramme(ProgrammeKind kind, double seconds, int seed)
    {
        _random = new(seed);
        _seconds = seconds;
        Left = new double[Signals.Count(seconds, RateHz)];
        Right = new double[Left.Length];
        Action add = kind switch
        {
            ProgrammeKind.Music => AddMusic,
            ProgrammeKind.Speech => AddSpeech,
            ProgrammeKind.Tones => AddTones,
            _ => AddDenseNoise,
        };
        add();
    }

    public double[] Left { get; }

    public double[] Right { get; }

    public double[] Mono => [.. Left.Zip(Right, (left, right) => (left + right) / 2)];

    /// <summary>The audio through any response, which may ring for a few milliseconds.</summary>
    public static double[] Filtered(double[] audio, Func<double, Complex> gainAtHz)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)audio.Length);
        var fft = new RealFourierTransform(length);
        var buffer = new double[length + 2];
        audio.CopyTo(buffer, 0);
        Span<Complex> bins = fft.Forward(buffer);
        for (int bin = 0; bin < bins.Length; bin++)
            bins[bin] *= gainAtHz(bin * RateHz / length);
        return fft.Inverse(bins)[..audio.Length].ToArray();
    }

    /// <summary>Three instruments, each in its own place, that play plucked or held notes; and a cymbal.</summary>
    private void AddMusic()
    {
        foreach (double lowestHz in (double[])[65, 196, 440])
        {
            double pan = _random.NextDouble();
            double rolloff = _random.Between(0.8, 2);
            double decaySeconds = _random.LogBetween(0.08, 2);
            foreach ((double start, double seconds) in Spells(0.12, 0.5))
            {
                double pitchHz = lowestHz * Math.Pow(2, _random.Next(19) / 12.0);
                double[] note = Harmonics(seconds, pitchHz, 16, hz => Math.Pow(pitchHz / hz, rolloff));
                Place(note, start, pan, decaySeconds);
            }
        }
        double cymbalLevel = _random.LogBetween(0.03, 1);
        foreach ((double start, double seconds) in Spells(0.15, 0.4))
            Place(Hiss(seconds, cymbalLevel), start, _random.NextDouble(), decaySeconds: 0.04);
    }

    /// <summary>One voice near the middle: vowels with three formants, fricatives, and short pauses.</summary>
    private void AddSpeech()
    {
        double pan = _random.Between(0.35, 0.65);
        double voiceHz = _random.LogBetween(90, 230);
        foreach ((double start, double seconds) in Spells(0.12, 0.3))
        {
            double[] formantsHz = [_random.Between(300, 800), _random.Between(900, 2200), _random.Between(2400, 3200)];
            double Vowel(double hz) => formantsHz.Sum(formantHz => 300 / formantHz / double.Hypot(1, (hz - formantHz) / 80));
            double spoken = seconds * _random.Between(0.5, 1);
            double[] sound = _random.Chance(0.2)
                ? Hiss(spoken, 0.15)
                : Harmonics(spoken, voiceHz * _random.Between(0.85, 1.2), 40, Vowel);
            Place(sound, start, pan, decaySeconds: 0.2);
        }
    }

    /// <summary>One pure tone at a time, in one speaker or both.</summary>
    private void AddTones()
    {
        double pan = _random.OneOf(0, 0.5, 1);
        foreach ((double start, double seconds) in Spells(0.25, 0.5))
            Place(Harmonics(seconds, _random.LogBetween(200, 8000), 1, _ => 1), start, pan, double.PositiveInfinity);
    }

    private void AddDenseNoise()
    {
        foreach (double pan in (double[])[0.2, 0.8])
            Place(Signals.Programme(_seconds, RateHz, _random.Next(), TopHz), 0, pan, double.PositiveInfinity);
    }

    /// <summary>Cuts the whole time into spells of random length.</summary>
    private IEnumerable<(double Start, double Seconds)> Spells(double leastSeconds, double mostSeconds)
    {
        for (double start = 0; start < _seconds;)
        {
            double seconds = _random.Between(leastSeconds, mostSeconds);
            yield return (start, seconds);
            start += seconds;
        }
    }

    private double[] Harmonics(double seconds, double pitchHz, int most, Func<double, double> amplitudeAtHz)
    {
        var sound = new double[Signals.Count(seconds, RateHz)];
        for (int harmonic = 1; harmonic <= Math.Min(most, TopHz / pitchHz); harmonic++)
        {
            double hz = harmonic * pitchHz;
            Complex step = Complex.FromPolarCoordinates(1, Math.Tau * hz / RateHz);
            Complex turn = Complex.FromPolarCoordinates(amplitudeAtHz(hz), _random.Between(0, Math.Tau));
            for (int n = 0; n < sound.Length; n++, turn *= step)
                sound[n] += turn.Real;
        }
        return sound;
    }

    private double[] Hiss(double seconds, double peak) => Signals.Real(seconds, RateHz, _ => _random.Between(-peak, peak));

    /// <summary>A pan of 0 is on the left, and 1 on the right.</summary>
    private void Place(double[] sound, double startSeconds, double pan, double decaySeconds)
    {
        int first = Signals.Count(startSeconds, RateHz);
        int length = Math.Min(sound.Length, Left.Length - first);
        double decay = Math.Exp(-1 / (decaySeconds * RateHz));
        double level = 1;
        for (int n = 0; n < length; n++, level *= decay)
        {
            double edge = Math.Min(Math.Min(n, length - n) / (EdgeSeconds * RateHz), 1);
            Left[first + n] += (1 - pan) * edge * level * sound[n];
            Right[first + n] += pan * edge * level * sound[n];
        }
    }
}
