using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Sdr.Tests;

public class ArchitectureTests
{
    /// <summary>The main public types are in their project's root namespace, whatever folder they are in.</summary>
    private static readonly Dictionary<string, string> FoldersOfPublicTypes = new()
    {
        ["Mode"] = "Demodulators",
        ["SquelchSetting"] = "Demodulators",
        ["TunerSettings"] = "Demodulators",
        ["TunerStatus"] = "Demodulators",
        ["Echo"] = "Modulators",
        ["SimulatedStation"] = "Modulators",
        ["Simulator"] = "Modulators",
        ["Tuner"] = "Channels",
        ["IqWriter"] = "Recordings",
        ["RecordingReader"] = "Recordings",
        ["RadioReader"] = "Radios",
    };

    /// <summary>Types at a project's root come first. Folders joined by a bar may not use each other.</summary>
    [Theory]
    [InlineData("Sdr.Dsp", "Sdr.Dsp",
        "Kernels Filters Rates Mixing Spectrum Correction Levels Rds Demodulators Modulators Channels Finding Stages")]
    [InlineData("Sdr.Hardware", "Sdr.Hardware", "Streams Recordings Radios Audio")]
    [InlineData("sdr", "Sdr.Receiver",
        "Text Drawing Bands Settings Demo Sources Outputs Pipeline Stations Reception Files Session Ui|Remote|Web Commands")]
    public void EachFolderUsesOnlyThoseBeforeIt(string assembly, string root, string order)
    {
        Dictionary<string, int> ranks = $" {order}".Split(' ')
            .SelectMany((folders, rank) => folders.Split('|').Select(folder => (folder, rank))).ToDictionary();
        Architecture project = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(assembly)).Build();

        string? FolderOf(IType type) => !$"{type.Namespace?.FullName}.".StartsWith($"{root}.", StringComparison.Ordinal) ? null
            : $"{type.Namespace!.FullName}."[(root.Length + 1)..].Split('.')[0] is [_, ..] folder ? folder
            : FoldersOfPublicTypes.GetValueOrDefault(type.Name, "");

        (IType User, string From, IType Used, string To)[] uses =
        [
            .. from type in project.Types
               from used in type.Dependencies.Select(dependency => dependency.Target).Distinct()
               let folders = (From: FolderOf(type), To: FolderOf(used))
               where folders is (not null, not null) && folders.From != folders.To
               select (type, folders.From!, used, folders.To!),
        ];

        Assert.NotEmpty(uses);
        Assert.Empty(uses.Where(use => ranks[use.To] >= ranks[use.From]).Select(use => $"{use.User.Name} uses {use.Used.Name}"));
    }
}
