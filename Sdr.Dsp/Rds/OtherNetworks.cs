namespace Sdr.Dsp.Rds;

/// <summary>
/// Gathers what 14A groups (EON) spread over several groups: the names and AF lists of a broadcaster's other programmes.
/// </summary>
internal sealed class OtherNetworks
{
    public const int LastNameVariant = 3, ListVariant = 4;

    /// <summary>The standard provides for 20.</summary>
    private const int MostNetworks = 32;

    private readonly Dictionary<ushort, (SegmentedText Name, FrequencyListReader Lists)> _readers = [];

    /// <summary>It is the same object until something changes.</summary>
    public IReadOnlyList<OtherNetwork> All { get; private set; } = [];

    public void Interrupt()
    {
        foreach ((SegmentedText name, FrequencyListReader lists) in _readers.Values)
        {
            name.Interrupt();
            lists.Interrupt();
        }
    }

    public void Add(RdsGroup group)
    {
        if (group is not { B: { } b, C: { } c, D: { } pi })
        {
            Interrupt();
            return;
        }
        if (!_readers.TryGetValue(pi, out var readers))
        {
            if (_readers.Count == MostNetworks)
                return;
            _readers[pi] = readers = (new(4, isMessage: false), new());
        }
        if ((b & 0xF) <= LastNameVariant)
            readers.Name.Add(b & 0xF, c, group.IsSure);
        FrequencyList? list = (b & 0xF) == ListVariant ? readers.Lists.Add(c, group.IsSure) : null;

        OtherNetwork? known = null;
        for (int k = 0; k < All.Count; k++)
            known = All[k].Pi == pi ? All[k] : known;
        if (readers.Name.BestText != known?.Name || (list is not null && list != known?.Frequencies))
            Replace(known, new(pi, readers.Name.BestText, list ?? known?.Frequencies));
    }

    private void Replace(OtherNetwork? old, OtherNetwork network) => All = [.. All.Where(other => other != old), network];
}

internal sealed record OtherNetwork(ushort Pi, string? Name, FrequencyList? Frequencies);
