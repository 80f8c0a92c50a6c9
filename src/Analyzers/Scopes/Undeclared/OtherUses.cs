using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Finds where code names a flag or a close. It binds only what declarations do not settle.</summary>
internal sealed class OtherUses(ISymbol member, BodySites sites)
{
    private const int MostNamesBound = 16;

    private int _bound;

    private SourceBodies Sources => sites.Member.Sources;

    public static SyntaxNode? FunctionOf(SyntaxNode node) => node.Ancestors().FirstOrDefault(outer =>
        outer is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or CompilationUnitSyntax || outer.HasCode());

    public static bool RunsOnlyAtConstruction(SyntaxNode node) => FunctionOf(node) is ConstructorDeclarationSyntax;

    /// <summary>Its name in the types around the body, and in their bases.</summary>
    public IEnumerable<SimpleNameSyntax> Nearby() => (sites.Body.Owner.OutermostType()?.AndBases() ?? [])
        .SelectMany(type => Sources.PartsOf(type))
        .SelectMany(part => Sources.NamesIn(part.GetSyntax(sites.Cancel), member.Name, sites.Cancel));

    public IEnumerable<SimpleNameSyntax> Anywhere() => Sources.NamesAnywhere(member.Name, sites.Cancel);

    public bool IsInBody(SyntaxNode node) => FunctionOf(node) == sites.Body.Operation.Syntax;

    /// <summary>Whether a close is in another function, which has none of the opens above it.</summary>
    public bool StandsAlone(SimpleNameSyntax close, IEnumerable<SimpleNameSyntax> opens) => !IsInBody(close)
        && !opens.Any(open =>
            open.SyntaxTree == close.SyntaxTree && open.SpanStart < close.SpanStart && FunctionOf(open) == FunctionOf(close));

    public bool Means(SimpleNameSyntax name) => Resolve(name) == true;

    public bool MayMean(SimpleNameSyntax name) => Resolve(name) != false;

    private bool? Resolve(SimpleNameSyntax name)
    {
        Outline outline = new(name.CodeAround() ?? name, sites.Around.Analysis.Types, sites.Cancel);
        if (outline.LocalNamed(name) is not null)
            return false;
        ITypeSymbol? owner = outline.OwnerOf(name);
        if (owner is null && _bound++ < MostNamesBound)
            owner = Sources.ModelFor(name).GetSymbolInfo(name, sites.Cancel).Symbol?.ContainingType;

        // An override, an overload or an interface's member does the same job.
        return owner is null ? null : member.ContainingType.IsKindOf(owner) || owner.IsKindOf(member.ContainingType);
    }
}
