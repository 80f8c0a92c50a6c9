namespace GfpScopes.CodeFixes.Editing;

/// <summary>Consecutive statements of a block, a switch section or a file, or one embedded statement.</summary>
internal sealed record StatementRange(IReadOnlyList<StatementSyntax> Siblings, int FirstIndex, int LastIndex)
{
    public StatementSyntax First => Siblings[FirstIndex];

    public StatementSyntax Last => Siblings[LastIndex];

    public TextSpan Span => TextSpan.FromBounds(First.SpanStart, Last.Span.End);

    public IEnumerable<StatementSyntax> Statements => Siblings.Skip(FirstIndex).Take(LastIndex - FirstIndex + 1);

    /// <summary>The siblings that run after the range.</summary>
    public IEnumerable<StatementSyntax> Rest =>
        Siblings.Skip(LastIndex + 1).Where(statement => statement is not LocalFunctionStatementSyntax);

    /// <summary>Whether it is the body of an <c>if</c>, a loop or the like, with no braces.</summary>
    public bool IsEmbedded => First.Parent is not (BlockSyntax or SwitchSectionSyntax or GlobalStatementSyntax);

    public static StatementRange Of(StatementSyntax statement)
    {
        statement = Syntax.WithLabels(statement);
        List<StatementSyntax> siblings = statement.Parent switch
        {
            BlockSyntax block => [.. block.Statements],
            SwitchSectionSyntax section => [.. section.Statements],
            GlobalStatementSyntax { Parent: { } file } =>
                [.. file.ChildNodes().OfType<GlobalStatementSyntax>().Select(global => global.Statement)],
            _ => [statement],
        };
        int index = siblings.IndexOf(statement);
        return new StatementRange(siblings, index, index);
    }

    /// <summary>The shortest range that holds all the nodes, or null if they are not in one function.</summary>
    public static StatementRange? Around(IReadOnlyCollection<SyntaxNode> nodes)
    {
        IEnumerable<SyntaxNode> inFunction = nodes.First().AncestorsAndSelf().TakeWhile(node => !Syntax.IsFunction(node));
        foreach (StatementSyntax statement in inFunction.OfType<StatementSyntax>())
        {
            if (statement is BlockSyntax && statement.Parent is not (BlockSyntax or SwitchSectionSyntax or GlobalStatementSyntax))
                continue;
            StatementRange range = Of(statement);
            int[] indexes = [.. nodes.Select(range.IndexOf)];
            if (indexes.Min() >= 0)
                return range with { FirstIndex = indexes.Min(), LastIndex = indexes.Max() };
        }
        return null;
    }

    /// <summary>The index of the sibling that holds the node, or -1.</summary>
    public int IndexOf(SyntaxNode node)
    {
        for (int index = 0; index < Siblings.Count; index++)
        {
            if (Siblings[index].Span.Contains(node.Span))
                return index;
        }
        return -1;
    }

    public bool Contains(SyntaxNode node) => Span.Contains(node.Span);

    /// <summary>The range, extended if the node is in a later sibling.</summary>
    public StatementRange Through(SyntaxNode node) => this with { LastIndex = Math.Max(LastIndex, IndexOf(node)) };

    public StatementRange ToEnd() => Rest.LastOrDefault() is { } last ? Through(last) : this;
}
