using System.Text.RegularExpressions;

namespace GfpScopes.Package.Tests.Harness;

/// <summary>How a command ended, and what it printed.</summary>
public sealed partial record Outcome(int ExitCode, string Text)
{
    /// <summary>
    /// Checks all warnings and errors of a build, from any source, each as <c>Log.cs(12): warning GFP101</c>.
    /// <paramref name="onLinesWith"/> picks some, such as one target framework's.
    /// </summary>
    public void AssertShows(string[] expected, string onLinesWith = "")
    {
        // The summary repeats them all. Above it, a diagnostic that is printed twice was reported twice.
        string[] shown =
        [
            .. Text.Split('\n').TakeWhile(line => line.TrimEnd() is not ("Build succeeded." or "Build FAILED."))
                .Where(line => line.Contains(onLinesWith, StringComparison.Ordinal))
                .Select(line => DiagnosticLine().Match(line)).Where(match => match.Success)
                .Select(match => $"{Path.GetFileName(match.Groups["file"].Value)}({match.Groups["line"]}): {match.Groups["what"]}")
                .Order(StringComparer.Ordinal),
        ];
        Assert.True(
            shown.SequenceEqual(expected),
            $"Missing: {string.Join(", ", expected.Except(shown))}\nUnexpected: {string.Join(", ", shown.Except(expected))}\nOutput:\n{Text}");
    }

    [GeneratedRegex(@"^\s*(?<file>.*?)(\((?<line>\d+)[\d,]*\))? ?: (?<what>(warning|error) \w*)")]
    private static partial Regex DiagnosticLine();
}
