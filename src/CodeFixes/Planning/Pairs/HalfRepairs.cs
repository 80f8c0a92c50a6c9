using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Pairs;

/// <summary>Corrects one half where it stands. Whatever that uncovers in the pair is mended next.</summary>
internal static class HalfRepairs
{
    /// <summary>Writes the close that matches the open, in place of one that does not.</summary>
    public static IEnumerable<Plan> RightClose(FixContext context, BodyFacts facts, Site close)
    {
        if (!IsOnlyHalf(close, facts))
            yield break;
        Site[] opens = [.. facts.Matches.Where(match => match.Close == close).Select(match => match.Open)];
        string?[] spellings = opens.Length > 0
            ? [.. opens.Select(open => CloseSpelling.For(open, context) ?? RestoreForHelper(context, open, close)).Distinct()]
            : [OtherKindOfRestore(context, facts, close)];
        if (spellings is [{ } right] && !Syntax.HasRemarks(close.Syntax, close.Syntax.Span))
            yield return Replace(close.Syntax, right) with { Revisits = [close.Syntax, .. opens.Select(open => open.Syntax)] };
    }

    /// <summary>Turns an open that was typed for the close into that close.</summary>
    public static IEnumerable<Plan> CloseInsteadOfOpen(FixContext context, BodyFacts facts, Finding finding)
    {
        Site site = finding.Site;
        ExpressionSyntax? typo = PairUse.OwnStatement(site)?.Expression
            ?? (PairUse.Outcome(site.Syntax).Parent as ArrowExpressionClauseSyntax)?.Expression;
        Site open = finding.Other is { IsOpen: true } first && (first.Is(SiteTraits.Helper) || !site.Is(SiteTraits.Helper))
            ? first
            : site;
        if (typo is not null && !Syntax.HasRemarks(typo, typo.Span) && IsOnlyHalf(site, facts)
            && CloseSpelling.For(open, context) is { } close)
        {
            yield return Replace(typo, close) with { Revisits = [.. finding.Site.Resource.Opens.Select(open => open.Syntax)] };
        }
    }

    /// <summary>Removes a second close that no path reaches with the pair open.</summary>
    public static IEnumerable<Plan> DropSecondClose(PairUse use)
    {
        var flow = new HalfFlow(use);
        Finding? second = use.Findings
            .FirstOrDefault(finding => finding.Fault == Fault.ClosedTwice && !flow.Before(finding.Site).MayBeOpen);
        if (use.IsMemalloc || second is null)
            yield break;

        var edit = new SourceEdit(second.Site.Syntax);
        Removal removal = use.NewRemoval();
        removal.Remove([PairUse.OwnStatement(second.Site)!]);
        new RemovalWriter(edit, removal).Write();
        yield return new Plan("Remove the second close", edit) { Revisits = [.. use.Opens.Select(open => open.Syntax)] };
    }

    /// <summary>Changes a thread scope that is already in a <c>using</c> into a flow scope.</summary>
    public static IEnumerable<Plan> FlowScope(FixContext context, Site open)
    {
        if (open is not { Operation: IInvocationOperation call, Syntax: InvocationExpressionSyntax syntax }
            || !RuntimeApi.IsType(call.Type, "MemallocScope")
            || !RuntimeApi.IsType(call.TargetMethod.ContainingType, "Memalloc") || Syntax.StatementOf(syntax) is not { } statement)
        {
            yield break;
        }

        VariableDeclarationSyntax? declaration = (statement as UsingStatementSyntax)?.Declaration
            ?? (statement as LocalDeclarationStatementSyntax)?.Declaration;
        var range = StatementRange.Of(statement);
        if (!(statement is UsingStatementSyntax || Syntax.IsUsingDeclaration(statement))
            || (statement is UsingStatementSyntax ? range : range.ToEnd()).Statements.Any(Syntax.Yields))
            yield break;

        // The branches of "a ? NoFs() : NoIo()" must keep one type.
        var edit = new SourceEdit(syntax);
        foreach (InvocationExpressionSyntax creation in ((SyntaxNode?)declaration ?? ((UsingStatementSyntax)statement).Expression!)
            .DescendantNodesAndSelf()
            .OfType<InvocationExpressionSyntax>())
        {
            if (context.Model.GetSymbolInfo(creation).Symbol is IMethodSymbol { Name: RuntimeApi.NoFs or RuntimeApi.NoIo } method
                && RuntimeApi.IsType(method.ContainingType, "Memalloc"))
                edit.Replace(creation.Expression.Span,
                    CloseSpelling.MemallocMember(creation, RuntimeApi.ScopeMethod(method.Name, ScopeForm.Flow), context.Model));
        }
        if (declaration is { Type.IsVar: false })
            edit.Replace(declaration.Type.Span, RuntimeApi.TypeName("MemallocFlowScope", context.Model, declaration));
        yield return new Plan("Use a flow scope", edit);
    }

    /// <summary>Gives a discarded token or scope object a variable, so that a finally can use it.</summary>
    public static IEnumerable<Plan> KeepToken(PairUse use)
    {
        if (use.Opens is not [{ Variable: null or IDiscardSymbol, Syntax: InvocationExpressionSyntax call } open]
            || open.Operation.Type is not { SpecialType: not SpecialType.System_Void } type
            || open.Completion != open.Operation
            || !open.Is(SiteTraits.HasToken | SiteTraits.ScopeObject | SiteTraits.Discarded)
            || PairUse.OwnStatement(open) is not { } statement
            || StatementRange.Of(statement).IsEmbedded
            || !(use.Closes.IsEmpty || use.Closes.Any(close => close.Is(SiteTraits.HasToken | SiteTraits.ScopeObject))))
        {
            yield break;
        }

        var edit = new SourceEdit(call);
        bool asFlags = use.IsMemalloc && use.Closes.IsEmpty && type.IsRefLikeType;
        string name = Names.Unused(open.Is(SiteTraits.ScopeObject) && !asFlags ? "scope" : "saved", call);
        string typeName = asFlags ? "uint" : Names.Of(type, use.Model, call);
        edit.Replace(TextSpan.FromBounds(statement.SpanStart, call.SpanStart), $"{typeName} {name} = ");
        if (asFlags)
            edit.Replace(call.Expression.Span, CloseSpelling.MemallocMember(call, CloseSpelling.KindOf(open) + "Save", use.Model));
        yield return new Plan(null, edit) { Revisits = use.Halves };
    }

    /// <summary>Gives a variable to the result of an open that an <c>if</c> tests, so that the close can test it too.</summary>
    public static IEnumerable<Plan> KeepResult(PairUse use)
    {
        if (use.Opens is not [var open] || !open.Is(SiteTraits.CanFail) || Syntax.StatementOf(open.Syntax) is not IfStatementSyntax choice)
            yield break;
        SyntaxNode result = PairUse.Outcome(open.Syntax);
        if (choice.Condition == result || (choice.Condition == result.Parent && choice.Condition.IsKind(SyntaxKind.LogicalNotExpression)))
        {
            yield return use.Context.Prepare(StatementRange.Of(choice).IsEmbedded
                ? Blocks.AddBraces(choice)
                : Heads.IntoLocal(choice, result, "bool", Names.Unused("entered", choice)));
        }
    }

    // Whatever else a helper does would be lost with its call.
    private static bool IsOnlyHalf(Site half, BodyFacts facts) =>
        !HelperCalls.DoesMore(half) && !HelperCalls.Siblings(half, facts).Any();

    private static Plan Replace(SyntaxNode half, string close)
    {
        var edit = new SourceEdit(half);
        edit.Replace(half.Span, close);
        return new Plan($"Close it with '{close}'", edit);
    }

    // The save is in another member, and Memalloc has only two kinds.
    private static string? OtherKindOfRestore(FixContext context, BodyFacts facts, Site close) =>
        facts.Findings.Any(finding => finding.Site == close && finding.Fault == Fault.OtherKind)
            ? Restore(context, close, close.Pair.Has(PairOptions.NoIo) ? RuntimeApi.NoFs : RuntimeApi.NoIo, flags: null)
            : null;

    // The save is a method of the user's that returns Memalloc's flags.
    private static string? RestoreForHelper(FixContext context, Site open, Site close) =>
        open.Pair.IsReclaimScope && open.Variable is ILocalSymbol flags
            ? Restore(context, close, CloseSpelling.KindOf(open), Names.Of(flags))
            : null;

    private static string? Restore(FixContext context, Site close, string kind, string? flags)
    {
        if (close is not { Operation: IInvocationOperation call, Syntax: InvocationExpressionSyntax syntax }
            || !RuntimeApi.IsType(call.TargetMethod.ContainingType, "Memalloc"))
        {
            return null;
        }

        string restore = CloseSpelling.MemallocMember(syntax, kind + "Restore", context.Model);
        return $"{restore}({flags ?? syntax.ArgumentList.Arguments.ToString()})";
    }
}
