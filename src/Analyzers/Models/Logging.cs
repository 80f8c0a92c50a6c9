using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Models;

/// <summary>The log calls of Microsoft.Extensions.Logging that are members of the user's own types.</summary>
internal static class Logging
{
    /// <summary>Whether it is a <c>[LoggerMessage]</c> method, or a delegate as <c>LoggerMessage.Define</c> gives.</summary>
    public static bool IsGenerated(IMethodSymbol method) => method.MethodKind == MethodKind.DelegateInvoke
        ? method.Parameters is [var first, .., var last]
            && first.Type.IsNamed("Logging", "ILogger")
            && last.Type.IsNamed("System", "Exception")
        : method.Attribute("Logging", "LoggerMessageAttribute") is not null;
}
