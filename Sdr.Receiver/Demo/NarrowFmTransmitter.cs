using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Modulators;
using Sdr.Receiver.Demo.Music;

namespace Sdr.Receiver.Demo;

/// <summary>An intermittent narrow-FM channel of 2.5 kHz deviation, with any CTCSS tone under everything it sends.</summary>
internal sealed class NarrowFmTransmitter(Transmission transmission, TransmitterSetup setup) : ITransmitter
{
    private const string Keypad = "123A456B789C*0#D";
    private const double LeadInSeconds = 0.5;

    /// <summary>Each digit sounds for half of this.</summary>
    private const double DigitSeconds = 0.2;

    private readonly Synthesizer _music = new(transmission.Song, setup, Preemphasis);
    private readonly Tone _ctcss = Tone.Sine(setup.RateHz, transmission.CtcssHz, 0.15);
    private readonly Tone _row = new(setup.RateHz);
    private readonly Tone _column = new(setup.RateHz);
    private readonly Keyer _musicKey = new(setup.RateHz);
    private readonly Keyer _digitKey = new(setup.RateHz);
    private readonly Keyer _carrierKey = new(setup.RateHz);
    private readonly FrequencyModulator _modulator = new(2.5e3, setup.RateHz);
    private readonly float[] _message = new float[ITransmitter.ChunkLength];
    private readonly float[] _digit = new float[ITransmitter.ChunkLength];
    private double _seconds = setup.StartSeconds;
    private char _lastDigit;

    private static ReadOnlySpan<double> RowsHz => [697, 770, 852, 941];

    private static ReadOnlySpan<double> ColumnsHz => [1209, 1336, 1477, 1633];

    public void Next(IqSpan chunk)
    {
        double inCycle = _seconds % transmission.CycleSeconds;
        double leadInSeconds = transmission.Digits.Length > 0 || transmission.CtcssHz > 0 ? LeadInSeconds : 0;
        double digitsSent = (inCycle - transmission.FromSeconds - leadInSeconds) / DigitSeconds;
        _seconds += setup.ChunkSeconds;

        _music.Next(_message);
        _musicKey.Apply(digitsSent >= transmission.Digits.Length, _message);
        NextDigit(digitsSent);
        VectorMath.Combine(_message, 1, _digit, 1, _message);
        _ctcss.AddTo(_message);
        _modulator.Modulate(_message, chunk);
        _carrierKey.Apply(transmission.IsOnAirAt(inCycle), chunk.I, chunk.Q);
    }

    /// <summary>The voice band, rising by 6 dB an octave.</summary>
    private static Complex Preemphasis(double frequencyHz) =>
        frequencyHz is >= 300 and <= 3000 ? new(1, frequencyHz / 800) : Complex.Zero;

    private void NextDigit(double digitsSent)
    {
        bool isPressed = digitsSent >= 0 && digitsSent < transmission.Digits.Length && digitsSent % 1 < 0.5;
        if (isPressed && transmission.Digits[(int)digitsSent] is char digit && digit != _lastDigit)
        {
            int key = Keypad.IndexOf(_lastDigit = digit);
            _row.Start(RowsHz[key / 4], 0.36);
            _column.Start(ColumnsHz[key % 4], 0.44);
        }
        Array.Clear(_digit);
        _row.AddTo(_digit);
        _column.AddTo(_digit);
        _digitKey.Apply(isPressed, _digit);
    }
}
