namespace Sdr.Dsp.Rds;

/// <summary>Gathers the frequencies named in 0A groups, whichever of the two list methods a station uses.</summary>
internal sealed class AlternativeFrequencies
{
    private const int LastVhfCode = 204;
    private const int LowBandFollows = 250;
    private const int LastLongWaveCode = 15;
    private const int LastMediumWaveCode = 135;
    private const int Confirmed = 2;

    /// <summary>For the VHF codes, and then the long- and medium-wave ones.</summary>
    private readonly byte[] _timesHeard = new byte[LastVhfCode + LastMediumWaveCode + 1];

    /// <summary>In rising order. It is the same object until a frequency is added.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; private set; } = [];

    public void Add(ushort codes, bool isSure)
    {
        int first = codes >> 8, second = codes & 0xFF;
        if (first != LowBandFollows)
        {
            AddVhf(first, isSure);
            AddVhf(second, isSure);
        }
        else if (second is >= 1 and <= LastMediumWaveCode)
        {
            double frequencyHz = second <= LastLongWaveCode ? 144_000 + 9000 * second : 531_000 + 9000 * (second - 16);
            Hear(LastVhfCode + second, frequencyHz, isSure);
        }
    }

    private void AddVhf(int code, bool isSure)
    {
        if (code is >= 1 and <= LastVhfCode)
            Hear(code, 87_500_000 + 100_000 * code, isSure);
    }

    private void Hear(int index, double frequencyHz, bool isSure)
    {
        if (_timesHeard[index] >= Confirmed || (_timesHeard[index] += (byte)(isSure ? Confirmed : 1)) < Confirmed)
            return;
        double[] frequenciesHz = [.. FrequenciesHz, frequencyHz];
        Array.Sort(frequenciesHz);
        FrequenciesHz = frequenciesHz;
    }
}
