using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>Puts a NOFS or NOIO scope around statements.</summary>
internal sealed class NewScope(FixContext context, string kind, string title)
{
    /// <summary>Branches within the statements that are to run with the scope ended.</summary>
    public IReadOnlyList<StatementSyntax> EndsBefore { get; init; } = [];

    public IEnumerable<Plan> Around(StatementRange covered)
    {
        if ((covered.IsEmbedded ? covered.First : EndsBefore.FirstOrDefault(branch => branch is not BlockSyntax)) is { } embedded)
        {
            yield return context.Prepare(Blocks.AddBraces(embedded));
            yield break;
        }

        // The comment that names the lock needs a line of its own.
        if (Reasons.Comment(context).Length > 0 && Blocks.SpreadAround(covered.First) is { } spread)
        {
            yield return context.Prepare(spread);
            yield break;
        }

        SemanticModel model = context.ModelOf(covered.First.SyntaxTree);
        var hoisting = new Hoisting(model, context.Dialect, _ => false);
        StatementRange tight = hoisting.Widen(covered);
        StatementRange whole = tight.ToEnd();
        bool endsInPlainReturn = tight.Rest.ToList() is [ReturnStatementSyntax exit] && Footprints.Of(exit, model) < Footprint.RunsCode
            && !Directives.DisabledCodeFollows(tight.Last, exit.SpanStart);
        StatementRange[] ranges =
            whole == tight ? [tight]
            : endsInPlainReturn && hoisting.IsNeeded(tight) ? [whole, tight]
            : [tight, whole];
        foreach (StatementRange range in ranges)
        {
            // Where a local forces a longer block, the scope still ends with what it is for.
            bool endsEarly = range.Statements.Skip(covered.LastIndex - covered.FirstIndex + 1)
                .Any(statement => Footprints.Of(statement, model) == Footprint.RunsCode)
                || Directives.DisabledCodeFollows(covered.Last, range.Span.End);
            bool prefersDeclaration = context.Dialect.PrefersUsingDeclaration ?? endsEarly;
            if (prefersDeclaration && Write(covered, range, endsEarly, asDeclaration: true, model) is { } declared)
                yield return declared;
            if (Write(covered, range, endsEarly, asDeclaration: false, model) is { } block)
                yield return block;
        }
    }

    private static bool BlocksOnTask(StatementSyntax statement, SemanticModel model) =>
        Syntax.OwnNodes(statement)
            .OfType<MemberAccessExpressionSyntax>()
            .Any(access => access.Name.Identifier.Text is "Result" or "GetResult" or "Wait" or "WaitAll"
            && model.GetSymbolInfo(access).Symbol?.ContainingNamespace.ToDisplayString() is "System.Threading.Tasks"
                or "System.Runtime.CompilerServices");

    private Plan? Write(StatementRange covered, StatementRange range, bool endsEarly, bool asDeclaration, SemanticModel model)
    {
        ScopeForm form = RuntimeApi.FormFor(range, model, context.Dialect);

        // What a task allocates after its first await may be on another thread, while this one waits with the lock.
        if (form != ScopeForm.None
            && context.Diagnostic.Id == RuleIds.ReclaimUnderLock
            && covered.Statements.Any(statement => BlocksOnTask(statement, model)))
            form = ScopeForm.Flow;

        // Only a scope object can end before its block does.
        bool needsObject = asDeclaration || endsEarly || EndsBefore.Count > 0;
        if (form == ScopeForm.None || Directives.DisabledCodeMentions(range.First, range.Span, ["await", "yield"])
            || (form == ScopeForm.SaveAndRestore && needsObject)
            || (asDeclaration && !RuntimeApi.AllowsUsingDeclaration(range, context.Dialect, _ => false)))
        {
            return null;
        }

        StatementSyntax first = Syntax.WithoutLabels(range.First);
        var edit = new SourceEdit(first);
        string memalloc = RuntimeApi.TypeName("Memalloc", model, first);
        string scope = $"{memalloc}.{RuntimeApi.ScopeMethod(kind, form)}()";
        string name = Names.Unused(form == ScopeForm.SaveAndRestore ? "saved" : "scope", first);
        string[] comment = Reasons.Comment(context);
        if (endsEarly)
            edit.InsertAfter(covered.Last, name + ".Dispose();");
        foreach (BlockSyntax branch in EndsBefore.Cast<BlockSyntax>())
            edit.InsertBefore(branch.Statements[0], name + ".Dispose();", aboveComments: true);

        if (asDeclaration)
        {
            if (!edit.Layout.StartsLine(first.SpanStart))
                return null;
            edit.InsertLines(edit.Layout.LineOf(first.SpanStart).Start, [.. comment, $"using var {name} = {scope};"], first.SpanStart);
        }
        else
        {
            string resource = endsEarly || EndsBefore.Count > 0 ? $"var {name} = {scope}" : scope;
            BlockText block = form == ScopeForm.SaveAndRestore
                ? new BlockText("try")
                {
                    Lead = [.. comment, $"uint {name} = {memalloc}.{kind}Save();"],
                    Finally = [$"{memalloc}.{kind}Restore({name});"],
                }
                : new BlockText($"using ({resource})") { Lead = comment };
            List<string>? hoisted = new Hoisting(model, context.Dialect, _ => false).Hoist(edit, range);
            if (hoisted is null || !Blocks.Wrap(edit, range, block with { Declarations = hoisted }))
                return null;
        }
        return new Plan(title, edit) { Affects = [.. Callees.PrivateFrom(range, context)] };
    }
}
