namespace Sdr.Dsp.Rds;

/// <summary>
/// Gathers the alternative frequencies of 0A groups. Method A has one list, so its codes are pooled as they come, which
/// survives any loss. Method B has a list for each transmitter of a network, and those are kept apart.
/// </summary>
internal sealed class AlternativeFrequencies
{
    private const int Confirmed = 2, MostTransmitters = 64;

    private readonly FrequencyListReader _reader = new();
    private readonly Dictionary<double, int> _timesHeard = [];
    private double[] _pooledHz = [];
    private ushort? _lastCodes;
    private bool _looksLikeMethodA, _isMethodB;
    private double[] _agreedHz = [];

    /// <summary>
    /// Those that carry this programme, in rising order; in method B, those that no list calls a regional variant.
    /// It is the same object until it changes.
    /// </summary>
    public IReadOnlyList<double> FrequenciesHz => _looksLikeMethodA && !_isMethodB ? _pooledHz : _agreedHz;

    /// <summary>The whole lists: the one of method A, or those of method B with the latest last.</summary>
    public IReadOnlyList<FrequencyList> Lists { get; private set; } = [];

    public void Interrupt()
    {
        _reader.Interrupt();
        _lastCodes = null;
    }

    public void Add(ushort codes, bool isSure)
    {
        bool isLowBand = codes >> 8 == FrequencyList.LowBandFollows;
        Pool(FrequencyList.VhfHz(codes >> 8), isSure);
        Pool(isLowBand ? FrequencyList.LowBandHz(codes & 0xFF) : FrequencyList.VhfHz(codes & 0xFF), isSure);

        // In method B each pair differs from the one before, and shares the transmitter's frequency with it.
        if (_lastCodes is { } last && !FrequencyListReader.IsHeader(codes))
        {
            bool shares = Holds(last, codes >> 8) || Holds(last, codes & 0xFF);
            _looksLikeMethodA |= !shares || last == codes;
            _isMethodB |= shares && isSure && !isLowBand && FrequencyListReader.IsHeader(last);
        }
        _lastCodes = codes;
        if (_reader.Add(codes, isSure) is { } list && (Lists.Count == 0 || !ReferenceEquals(list, Lists[^1])))
            Keep(list);
    }

    private static bool Holds(ushort codes, int code) =>
        FrequencyList.VhfHz(code) is not null && (codes >> 8 == code || (codes & 0xFF) == code);

    private void Keep(FrequencyList list)
    {
        _isMethodB |= list.TransmitterHz is not null;
        _looksLikeMethodA |= !_isMethodB;
        if (_isMethodB && list.TransmitterHz is null)
            return;
        bool isNew = !Lists.Contains(list);
        Lists = [.. Lists.Where(other => other.TransmitterHz is not null && other.TransmitterHz != list.TransmitterHz)
            .TakeLast(MostTransmitters - 1), list];
        if (isNew && _isMethodB)
            _agreedHz =
                [.. Lists.SelectMany(one => one.SameProgrammeHz).Except(Lists.SelectMany(one => one.RegionalVariantsHz)).Order()];
    }

    private void Pool(double? heardHz, bool isSure)
    {
        if (heardHz is not { } frequencyHz || _timesHeard.GetValueOrDefault(frequencyHz) >= Confirmed)
            return;
        _timesHeard[frequencyHz] = isSure ? Confirmed : _timesHeard.GetValueOrDefault(frequencyHz) + 1;
        if (_timesHeard[frequencyHz] < Confirmed)
            return;
        _pooledHz = [.. _pooledHz, frequencyHz];
        Array.Sort(_pooledHz);
    }
}
