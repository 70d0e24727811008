namespace Sdr.Tests.Support;

/// <summary>Runs the real <c>sdr</c> in a folder of its own, which is also its home, with no radio and no sound server.</summary>
internal sealed class SdrCommand : IDisposable
{
    public SdrCommand() => Environment = new()
    {
        ["HOME"] = Folder.Path,
        ["XDG_CONFIG_HOME"] = Folder.PathOf(".config"),
        ["XDG_STATE_HOME"] = Folder.PathOf(".state"),
        ["SDR_CONFIG_DIR"] = Folder.PathOf(".config/sdr"),
        ["LC_ALL"] = "C.UTF-8",
        ["TZ"] = "UTC",
        ["SDL_AUDIO_DRIVER"] = "dummy",

        // Hides the installed driver modules, so nothing opens a real radio or searches the network.
        ["SOAPY_SDR_ROOT"] = Folder.Path,
    };

    public static string Executable { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "sdr.exe" : "sdr");

    public TempFolder Folder { get; } = new();

    public Dictionary<string, string> Environment { get; }

    public ChildProcess Start(params string[] arguments) => new(Executable, arguments, Folder.Path, Environment);

    /// <summary>Runs a shell script in which <c>$0</c> is <c>sdr</c>.</summary>
    public ChildProcess StartShell(string script)
    {
        Requires.Linux();
        return new("sh", ["-c", script, Executable], Folder.Path, Environment);
    }

    public ProcessResult Run(params string[] arguments)
    {
        using ChildProcess sdr = Start(arguments);
        return sdr.Finish();
    }

    public void Dispose() => Folder.Dispose();
}
