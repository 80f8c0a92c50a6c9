using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Throws;

/// <summary>Rates a <c>throw</c> in a callee.</summary>
internal static class ThrowRisk
{
    /// <summary>These, and the types below them, tell of a bug in the caller rather than of a failure.</summary>
    private static readonly string[] Misuses =
        ["ArgumentException", "IndexOutOfRangeException", "InvalidOperationException", "NotSupportedException", "NullReferenceException"];

    public static Risk Of(IThrowOperation thrown)
    {
        ITypeSymbol? type = thrown.Exception?.Unwrap().Type;
        if (type.IsUnreachableException())
            return Risk.None;

        // A rethrow is as likely as its try block, which is rated too. A stub is not called in a program that works.
        if (thrown.Exception is null || type.IsNamed("System", "NotImplementedException"))
            return Risk.Unlikely;
        bool isGuard = type?.AndBases().Any(each => Array.Exists(Misuses, name => each.IsNamed("System", name))) == true;
        return !isGuard ? Risk.Likelier : IsForMissingCase(thrown) ? Risk.Unlikely : Risk.Likely;
    }

    public static bool Rethrows(ITryOperation attempt) =>
        attempt.Catches.Any(clause => clause.Descendants().Any(operation => operation is IThrowOperation { Exception: null }));

    /// <summary>The default of a switch over an enum is there for a member that does not exist yet.</summary>
    private static bool IsForMissingCase(IThrowOperation thrown) => thrown.Consumer() switch
    {
        ISwitchCaseOperation { Parent: ISwitchOperation choice, Clauses: [IDefaultCaseClauseOperation] } => IsEnum(choice.Value),
        ISwitchExpressionArmOperation { Parent: ISwitchExpressionOperation choice, Pattern.Syntax: DiscardPatternSyntax } =>
            IsEnum(choice.Value),
        _ => false,
    };

    private static bool IsEnum(IOperation value) => value.Type?.TypeKind == TypeKind.Enum;
}
