namespace Sdr.Dsp.Levels;

internal enum AgcPreset { Slow, Fast, Off }
