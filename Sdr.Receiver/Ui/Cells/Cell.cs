namespace Sdr.Receiver.Ui.Cells;

/// <summary>
/// One character position. A wide character is followed by a cell whose text is empty. It holds no reference, so that frames are
/// filled and compared as plain memory.
/// </summary>
internal readonly record struct Cell
{
    // Text that is not one character is numbered from here, the empty text first. Past the limit it is shown as unknown.
    private const int FirstCluster = 0x10000, MostClusters = 50_000;

    private static readonly List<string> Clusters = [""];
    private static readonly Dictionary<string, int> ClusterCodes = new() { [""] = FirstCluster };

    private readonly int _code;

    public Cell(char character, Style style) => (_code, Style) = (character, style);

    public Cell(string text, Style style) => (_code, Style) = (text.Length == 1 ? text[0] : CodeOf(text), style);

    public Style Style { get; init; }

    public bool IsEmpty => _code == FirstCluster;

    public string Text
    {
        get
        {
            if (_code < FirstCluster)
                return Glyphs.Of((char)_code);
            lock (Clusters)
                return Clusters[_code - FirstCluster];
        }
    }

    private static int CodeOf(string cluster)
    {
        lock (Clusters)
        {
            if (ClusterCodes.TryGetValue(cluster, out int code))
                return code;
            if (Clusters.Count == MostClusters)
                return '\uFFFD';
            Clusters.Add(cluster);
            return ClusterCodes[cluster] = FirstCluster + Clusters.Count - 1;
        }
    }
}
