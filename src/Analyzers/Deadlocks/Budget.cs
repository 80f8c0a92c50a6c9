using GfpScopes.Analyzers.Symbols;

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

    private static readonly int[] Keywords = [.. "if foreach while switch lock try".Split(' ').Select(Word.HashOf)];

    public static int CostOf(INamedTypeSymbol? caller, ISymbol callee) => CostOf(caller, callee.OutermostType()?.Name);

    public static int CostOf(INamedTypeSymbol? caller, TypePart callee) => CostOf(caller, callee.OutermostName);

    /// <summary>A statement either ends in a semicolon or starts with a keyword, so the words are enough to count them.</summary>
    public static int WeightOf(SyntaxNode code)
    {
        Words words = Words.Of(code.SyntaxTree, CancellationToken.None);
        int statements = 0;
        for ((int index, int end) = words.In(code.Span); index < end && statements < MostWeight * StatementsPerUnit; index++)
        {
            if (words.Precedes(index, Gap.Semicolon) || Array.IndexOf(Keywords, words[index]) >= 0)
                statements++;
        }

        return statements / StatementsPerUnit;
    }

    private static int CostOf(INamedTypeSymbol? caller, string? outermostCallee) =>
        caller?.OutermostType()?.Name == outermostCallee ? WithinType : AcrossTypes;
}
