using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// How far a search goes from a held lock. A step into another type, or out of a long method, costs more: it multiplies
/// the code to read, and makes it less likely that the whole chain can run.
/// </summary>
internal static class Budget
{
    /// <summary>Few locks refuse their holder, so their search can go further than that of every <c>lock</c> statement.</summary>
    public const int ForReentry = 20, ForOrder = 8;

    /// <summary>The most implementations or handlers that one call is followed into.</summary>
    public const int MostTargets = 4;

    public const int WithinType = 1;

    private const int AcrossTypes = 2, StatementsPerUnit = 4, MostWeight = 6;

    public static int CostOf(INamedTypeSymbol? caller, ISymbol callee) => CostOf(caller, callee.OutermostType()?.Name);

    public static int CostOf(INamedTypeSymbol? caller, TypePart callee) => CostOf(caller, callee.OutermostName);

    public static int WeightOf(SyntaxNode code) => code
        .DescendantNodes(outer => outer == code || outer is not (ExpressionSyntax or ExpressionStatementSyntax or VariableDeclarationSyntax))
        .Where(node => node is StatementSyntax and not BlockSyntax)
        .Take(MostWeight * StatementsPerUnit)
        .Count() / StatementsPerUnit;

    private static int CostOf(INamedTypeSymbol? caller, string? outermostCallee) =>
        caller?.OutermostType()?.Name == outermostCallee ? WithinType : AcrossTypes;
}
