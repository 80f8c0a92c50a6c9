using GfpScopes.Analyzers.Rules;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Mending;

/// <summary>A compilation after some edits. It can tell where any place in an earlier version of a file has gone.</summary>
internal sealed class Draft
{
    private readonly DraftRules _rules;
    private readonly ImmutableDictionary<SyntaxTree, (SyntaxTree Next, ImmutableArray<TextChange> Changes)> _history;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private readonly Dictionary<SyntaxNode, ImmutableArray<Diagnostic>> _findings = [];
    private readonly Dictionary<SyntaxNode, ImmutableArray<Diagnostic>> _complaints = [];
    private readonly Dictionary<SyntaxNode, CompilationRules> _rulesByMember = [];

    public Draft(Compilation compilation, ImmutableArray<AdditionalText> files, CancellationToken cancellation)
        : this(compilation, new DraftRules(compilation, files, cancellation), cancellation)
    {
    }

    private Draft(
        Compilation compilation,
        DraftRules rules,
        CancellationToken cancellation,
        ImmutableDictionary<SyntaxTree, (SyntaxTree, ImmutableArray<TextChange>)>? history = null)
    {
        Compilation = compilation;
        _rules = rules;
        _history = history ?? ImmutableDictionary<SyntaxTree, (SyntaxTree, ImmutableArray<TextChange>)>.Empty;
        _cancellation = cancellation;
    }

    public Compilation Compilation { get; }

    /// <summary>Each file that has changed, as it was at first.</summary>
    public IEnumerable<SyntaxTree> ChangedOriginals => _history.Keys.Except(_history.Values.Select(step => step.Next));

    public SemanticModel ModelOf(SyntaxTree tree) => Cached(_models, tree, () => Compilation.GetSemanticModel(tree));

    /// <summary>For work on many files. Once it has been asked for, it serves every member.</summary>
    public CompilationRules WholeRules => _rules.Whole;

    public CompilationRules RulesFor(SyntaxNode member) =>
        Cached(_rulesByMember, member, () => _rules.At(ModelOf(member.SyntaxTree), BodiesOf(member)));

    /// <summary>Our diagnostics in a member.</summary>
    public ImmutableArray<Diagnostic> FindingsIn(SyntaxNode member) => Cached(_findings, member, () =>
        BodiesOf(member).SelectMany(body => RulesFor(member).Diagnose(ModelOf(member.SyntaxTree), body, _cancellation))
            .GroupBy(finding => (finding.Id, finding.Location))
            .Select(same => same.First())
            .ToImmutableArray());

    /// <summary>The compiler's errors and warnings in a member.</summary>
    public ImmutableArray<Diagnostic> ComplaintsIn(SyntaxNode member) => Cached(_complaints, member, () =>
        ModelOf(member.SyntaxTree)
            .GetDiagnostics(member.Span, _cancellation)
            .Where(complaint => complaint.Severity >= DiagnosticSeverity.Warning)
            .ToImmutableArray());

    /// <summary>A fresh start with other versions of some files.</summary>
    public Draft WithTrees(IEnumerable<(SyntaxTree Old, SyntaxTree New)> trees)
    {
        Compilation compilation = trees.Where(tree => tree.Old != tree.New)
            .Aggregate(Compilation, (all, tree) => all.ReplaceSyntaxTree(tree.Old, tree.New));
        return compilation == Compilation ? this : new Draft(compilation, _rules.For(compilation), _cancellation);
    }

    public Draft With(SyntaxTree tree, ImmutableArray<TextChange> changes)
    {
        SourceText text = tree.GetText(_cancellation).WithChanges(changes);
        if (text.ContentEquals(tree.GetText(_cancellation)))
            return this;
        SyntaxTree next = tree.WithChangedText(text);
        Compilation edited = Compilation.ReplaceSyntaxTree(tree, next);
        return new Draft(edited, _rules.For(edited), _cancellation, _history.Add(tree, (next, changes)));
    }

    public SyntaxTree Current(SyntaxTree tree) => Follow(tree, 0).Tree;

    /// <summary>Where a position is now. One in text that was replaced goes to the start of the replacement.</summary>
    public (SyntaxTree Tree, int Position) Follow(SyntaxTree tree, int position)
    {
        while (_history.TryGetValue(tree, out (SyntaxTree Next, ImmutableArray<TextChange> Changes) step))
            (tree, position) = (step.Next, Follow(step.Changes, position));
        return (tree, position);
    }

    public static int Follow(IEnumerable<TextChange> changes, int position) =>
        position + changes.TakeWhile(change => change.Span.Start <= position)
            .Sum(change => change.Span.End <= position
                ? change.NewText!.Length - change.Span.Length
                : change.Span.Start - position);

    public (SyntaxTree Tree, int Position) Follow(Location location) => Follow(location.SourceTree!, location.SourceSpan.Start);

    /// <summary>The member that now holds a place.</summary>
    public SyntaxNode MemberAt(Location location)
    {
        (SyntaxTree tree, int position) = Follow(location);
        return Syntax.MemberOf(tree.GetRoot(_cancellation).FindToken(position).Parent!);
    }

    // A property has a body for each accessor, and a field one for each initializer.
    private static IEnumerable<SyntaxNode> BodiesOf(SyntaxNode member)
    {
        if (member is CompilationUnitSyntax file)
            return file.Members.OfType<GlobalStatementSyntax>().Take(1).Select(global => global.Statement);
        return member.DescendantNodes(node => node == member || MayHoldBody(node))
            .Where(node => node is BlockSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax);

        static bool MayHoldBody(SyntaxNode node) =>
            node is AccessorListSyntax or AccessorDeclarationSyntax or VariableDeclarationSyntax or VariableDeclaratorSyntax;
    }

    private static TValue Cached<TKey, TValue>(Dictionary<TKey, TValue> cache, TKey key, Func<TValue> compute) =>
        cache.TryGetValue(key, out TValue? value) ? value : cache[key] = compute();
}
