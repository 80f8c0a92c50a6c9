using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>A member as another project, target framework or build configuration compiles it.</summary>
internal sealed record Configuration(Draft Draft, SyntaxNode Member)
{
    /// <summary>The member after an edit that was made for another configuration of the same text.</summary>
    public Configuration With(ImmutableArray<TextChange> changes)
    {
        Draft edited = Draft.With(Member.SyntaxTree, changes);
        return new Configuration(edited, edited.MemberAt(Member.GetLocation()));
    }
}

/// <summary>Lists the other ways in which a member is compiled.</summary>
internal static class Configurations
{
    // Each symbol doubles the work.
    private const int MostSymbols = 5;

    /// <returns>Null if there are too many to check.</returns>
    public static List<Configuration>? Of(SyntaxNode member, Draft draft, ProjectFiles files)
    {
        string[] symbols = [.. SymbolsTestedIn(member)];
        if (symbols.Length > MostSymbols)
            return null;

        List<Configuration> found = [];
        (Draft, SyntaxTree)[] projects = [(draft, member.SyntaxTree), .. files.OthersWith(member.SyntaxTree, draft)];
        foreach ((Draft project, SyntaxTree tree) in projects)
        {
            // A project can define any of the symbols in a configuration that the workspace has not loaded.
            List<SyntaxNode> seen = [];
            for (int flips = 0; flips < 1 << symbols.Length; flips++)
            {
                SyntaxTree parsed = flips == 0 ? tree : Flip(tree, symbols.Where((_, bit) => (flips >> bit & 1) != 0));
                if (MemberIn(parsed, member.Span) is not { } there || seen.Exists(other => HaveSameCode(other, there)))
                    continue;
                seen.Add(there);
                if (parsed != member.SyntaxTree)
                    found.Add(new Configuration(project.WithTrees([(tree, parsed)]), there));
            }
        }
        return found;
    }

    private static IEnumerable<string> SymbolsTestedIn(SyntaxNode member) =>
        (member.ContainsDirectives ? member.DescendantTrivia(member.Span) : [])
            .Where(trivia => trivia.IsDirective && member.Span.Contains(trivia.SpanStart))
            .SelectMany(Directives.Related)
            .OfType<ConditionalDirectiveTriviaSyntax>()
            .SelectMany(directive => directive.Condition.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>())
            .Select(name => name.Identifier.ValueText)
            .Distinct();

    private static SyntaxTree Flip(SyntaxTree tree, IEnumerable<string> symbols)
    {
        var options = (CSharpParseOptions)tree.Options;
        HashSet<string> defined = [.. options.PreprocessorSymbolNames];
        defined.SymmetricExceptWith(symbols);
        return CSharpSyntaxTree.ParseText(tree.GetText(), options.WithPreprocessorSymbols(defined), tree.FilePath);
    }

    // Null where #if leaves the whole member out.
    private static SyntaxNode? MemberIn(SyntaxTree tree, TextSpan span)
    {
        SyntaxToken first = tree.GetRoot().FindToken(span.Start);
        return span.Contains(first.SpanStart) && first.Parent is { } node ? Syntax.MemberOf(node) : null;
    }

    private static bool HaveSameCode(SyntaxNode one, SyntaxNode other) =>
        one.DescendantTokens().Select(token => token.Span)
            .SequenceEqual(other.DescendantTokens().Select(token => token.Span));
}
