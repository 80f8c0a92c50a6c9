using System.Reflection;
using GfpScopes.Analyzers.Diagnostics;

namespace GfpScopes.Analyzers.Rules;

/// <summary>GFP902: an exception in the analyzer, worded so that it can be reported as it stands.</summary>
internal static class InternalErrors
{
    private const int FramesShown = 5;

    /// <param name="exception">What was thrown.</param>
    /// <param name="subject">What went unchecked.</param>
    /// <param name="at">Where that is.</param>
    public static Diagnostic Create(Exception exception, string subject, Location at)
    {
        IEnumerable<string> frames = (exception.StackTrace ?? "").Split('\n').Select(MethodIn).Take(FramesShown);
        string message = exception.Message.Split('\r', '\n')[0];
        string cause = $"{exception.GetType().FullName}: {message} [{string.Join(" < ", frames)}]";
        string versions = $"GfpScopes {VersionOf(typeof(InternalErrors))} on Roslyn {VersionOf(typeof(Compilation))}";
        return Diagnostic.Create(Descriptors.InternalError, at, subject, versions, cause);
    }

    /// <summary>"A.B.C" of "   at A.B.C(Int32 n) in File.cs:line 3".</summary>
    private static string MethodIn(string frame) => frame.Split('(')[0].Trim().Split(' ').Last();

    private static string? VersionOf(Type type) =>
        type.Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')[0];
}
