namespace Sdr.Dsp;

internal readonly record struct FrequencyRange(double LowHz, double HighHz)
{
    public bool Contains(double frequencyHz) => frequencyHz >= LowHz && frequencyHz <= HighHz;
}
