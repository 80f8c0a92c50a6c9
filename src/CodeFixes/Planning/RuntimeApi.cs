using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>How a NOFS or NOIO scope can be written around some statements.</summary>
internal enum ScopeForm
{
    /// <summary>No scope is safe across a <c>yield return</c>.</summary>
    None,
    Thread,
    Flow,

    /// <summary>Save, try and finally, where the language allows no ref struct in a <c>using</c>.</summary>
    SaveAndRestore,
}

/// <summary>Spells the members of the runtime library, and knows where the language allows them.</summary>
internal static class RuntimeApi
{
    public const string NoFs = "NoFs";
    public const string NoIo = "NoIo";

    // Newer than the compiler API that we build on.
    private const LanguageVersion CSharp13 = (LanguageVersion)1300;

    public static bool IsType(ITypeSymbol? type, string name) =>
        type is { ContainingType: null, ContainingNamespace: { Name: "GfpScopes", ContainingNamespace.IsGlobalNamespace: true } }
            && type.Name == name;

    /// <summary>Whether the type is one of the runtime's or the pool's.</summary>
    public static bool IsOurs(ITypeSymbol? type) => type?.ContainingAssembly?.Name is "GfpScopes" or "GfpScopes.Buffers";

    public static bool IsMask(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? IsType(nullable.TypeArguments[0], "Gfp")
            : IsType(type, "Gfp");

    public static bool HasAttribute(ISymbol symbol, string name) =>
        symbol.GetAttributes().Any(attribute => IsType(attribute.AttributeClass, name + "Attribute"));

    public static string TypeName(string name, SemanticModel model, SyntaxNode near) =>
        model.Compilation.GetTypeByMetadataName("GfpScopes." + name) is { } type
            ? Names.Of(type, model, near)
            : "global::GfpScopes." + name;

    public static ScopeForm FormFor(StatementRange range, SemanticModel model, Dialect dialect)
    {
        if (range.Statements.Any(Syntax.Yields))
            return ScopeForm.None;
        if (range.Statements.Any(Syntax.Awaits))
            return ScopeForm.Flow;
        LanguageVersion language = dialect.Language;
        return language >= CSharp13 || (language >= LanguageVersion.CSharp8 && !IsInStateMachine(range.First, model))
            ? ScopeForm.Thread
            : ScopeForm.SaveAndRestore;
    }

    public static string ScopeMethod(string kind, ScopeForm form) => form == ScopeForm.Flow ? "Flow" + kind : kind;

    /// <summary>Whether <c>using var</c> at the start of the range would end where the range does.</summary>
    public static bool AllowsUsingDeclaration(StatementRange range, Dialect dialect, Func<SyntaxNode, bool> isGone) =>
        dialect.Language >= LanguageVersion.CSharp8
        && range.First.Parent is BlockSyntax or GlobalStatementSyntax
        && range.Rest.All(isGone)
        && !Directives.DisabledCodeFollows(range.Last);

    private static bool IsInStateMachine(StatementSyntax statement, SemanticModel model) =>
        model.GetEnclosingSymbol(statement.SpanStart) is IMethodSymbol { IsAsync: true }
        || statement.Ancestors()
            .TakeWhile(node => !Syntax.IsFunction(node))
            .OfType<StatementSyntax>()
            .Any(outer => Syntax.OwnNodes(outer).OfType<YieldStatementSyntax>().Any());
}
