using System.Numerics;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Modulators;

namespace Sdr.Receiver.Demo.Music;

/// <summary>
/// Plays a song at any rate, as a sum of sinusoids. That makes filtering free and exact: each sinusoid is scaled by the
/// transmitter's response at its frequency, be that a pre-emphasis, a band limit or a quarter-turn of phase.
/// </summary>
internal sealed class Synthesizer
{
    private const int Voices = 14;

    private readonly Song _song;
    private readonly Func<double, Complex> _response;
    private readonly double _chunkSeconds;
    private readonly Voice[] _voices = new Voice[Voices];
    private readonly List<Note> _newNotes = new(Song.MostNotesAtOnce);
    private readonly float[] _sound = new float[ITransmitter.ChunkLength];
    private double _seconds;
    private long _nextStep;

    public Synthesizer(Song song, TransmitterSetup setup, Func<double, Complex> response)
    {
        _song = song;
        _response = response;
        _chunkSeconds = setup.ChunkSeconds;
        _seconds = setup.StartSeconds;
        _nextStep = (long)(_seconds / song.StepSeconds);
        for (int k = 0; k < Voices; k++)
            _voices[k] = new Voice(setup.RateHz);
    }

    /// <summary>A response that passes only what lies between two frequencies.</summary>
    public static Func<double, Complex> Passing(double lowHz, double highHz, Complex gain) =>
        frequencyHz => frequencyHz >= lowHz && frequencyHz <= highHz ? gain : Complex.Zero;

    /// <summary>Writes a chunk of (L + R) / 2 and, unless <paramref name="side"/> is empty, of (L - R) / 2.</summary>
    public void Next(Span<float> mid, Span<float> side = default)
    {
        if (_seconds >= _nextStep * _song.StepSeconds)
            StartNotes(_nextStep++);
        _seconds += _chunkSeconds;
        mid.Clear();
        side.Clear();
        foreach (Voice voice in _voices)
        {
            if (!voice.IsSounding)
                continue;
            Play(voice);
            VectorMath.Combine(mid, 1, _sound, 1, mid);
            if (!side.IsEmpty)
                VectorMath.Combine(side, 1, _sound, (float)-voice.Note.Pan, side);
        }
    }

    private void StartNotes(long step)
    {
        _newNotes.Clear();
        _song.Compose(step, _newNotes);
        foreach (Note note in _newNotes)
            Array.Find(_voices, static voice => !voice.IsSounding)?.Start(note, _response);
    }

    private void Play(Voice voice)
    {
        Array.Clear(_sound);
        for (int k = 0; k < voice.Note.Instrument.Overtones.Length; k++)
            voice.Tones[k].AddTo(_sound);
        float firstGain = voice.Gain;
        voice.AgeSeconds += _chunkSeconds;
        VectorMath.Scale(_sound, new Ramp(firstGain, voice.Gain));
    }

    private sealed class Voice
    {
        private double _endSeconds;

        public Voice(double rateHz)
        {
            for (int k = 0; k < Tones.Length; k++)
                Tones[k] = new Tone(rateHz);
        }

        public Tone[] Tones { get; } = new Tone[Instrument.MostOvertones];

        public Note Note { get; private set; }

        public double AgeSeconds { get; set; }

        public bool IsSounding => AgeSeconds < _endSeconds;

        /// <summary>Rises through the attack and falls through the release, so that no note clicks.</summary>
        public float Gain => (float)Math.Clamp(
            Math.Min(AgeSeconds / Note.Instrument.AttackSeconds, (_endSeconds - AgeSeconds) / Note.Instrument.ReleaseSeconds),
            0, 1);

        public void Start(Note note, Func<double, Complex> response)
        {
            Note = note;
            AgeSeconds = 0;
            _endSeconds = note.Seconds + note.Instrument.ReleaseSeconds;
            for (int k = 0; k < note.Instrument.Overtones.Length; k++)
            {
                Overtone overtone = note.Instrument.Overtones[k];
                double frequencyHz = note.FrequencyHz * overtone.Ratio;
                Tones[k].Start(
                    frequencyHz, new Complex(0, -note.Level * overtone.Level) * response(frequencyHz), overtone.DecaySeconds);
            }
        }
    }
}
