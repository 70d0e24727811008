namespace Sdr.Tests.Support;

/// <summary>Skips a test, with the reason, when the machine lacks what it needs. CI allows no skips.</summary>
internal static class Requires
{
    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name, string debianPackage)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name}, from Debian's {debianPackage}.");
        return path;
    }

    /// <summary>The full path of a file in the folder of third-party captures beside the checkout.</summary>
    public static string Capture(string relativePath)
    {
        string path = Repository.PathOf(Path.Combine("..", "shared", "captures", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"Needs ../shared/captures/{relativePath}.");
        return path;
    }

    public static void Linux() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");
}
