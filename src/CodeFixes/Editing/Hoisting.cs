namespace GfpScopes.CodeFixes.Editing;

/// <summary>Keeps in scope the locals that a new block would hide from the code after it.</summary>
/// <param name="model">The model of the unchanged file.</param>
/// <param name="dialect">What the file's projects accept.</param>
/// <param name="isGone">Whether the same edit removes a node.</param>
internal sealed class Hoisting(SemanticModel model, Dialect dialect, Func<SyntaxNode, bool> isGone)
{
    /// <summary>The range, extended over the life of each local that cannot be declared apart from its value.</summary>
    public StatementRange Widen(StatementRange range)
    {
        for (int index = range.FirstIndex; index <= range.LastIndex; index++)
        {
            if (Syntax.IsUsingDeclaration(range.Siblings[index]))
                range = range.ToEnd();
            foreach (SyntaxNode declarator in Names.DeclaredBy(range.Siblings[index]).Where(declarator => !CanHoist(declarator)))
                range = UsesOutside(declarator, range).Aggregate(range, (wider, use) => wider.Through(use));
        }
        return range;
    }

    public bool IsNeeded(StatementRange range) => Escaping(range).Any();

    /// <summary>Turns the declarations into assignments.</summary>
    /// <returns>The declarations to put above the block, or null if one cannot be made.</returns>
    public List<string>? Hoist(SourceEdit edit, StatementRange range)
    {
        SyntaxNode[] escaping = [.. Escaping(range)];
        bool isFollowed = range.Rest.Any(statement => !isGone(statement)) || Directives.DisabledCodeFollows(range.Last);
        if (!escaping.All(CanHoist) || (isFollowed && range.Statements.Any(Syntax.IsUsingDeclaration)))
            return null;

        List<string> declarations = [];
        foreach (SyntaxNode declaration in escaping.Select(DeclarationOf).Distinct())
        {
            if (declaration is VariableDeclarationSyntax variables)
                HoistVariables(edit, variables, declarations);
            else
                HoistDesignations(edit, (DeclarationExpressionSyntax)declaration, declarations);
        }
        return declarations;
    }

    // A deconstruction is hoisted whole, since before C# 10 it cannot both declare and assign.
    private static SyntaxNode DeclarationOf(SyntaxNode declarator) =>
        declarator.Ancestors().First(node => node is not VariableDesignationSyntax);

    private IEnumerable<SyntaxNode> Escaping(StatementRange range)
    {
        SyntaxNode[] declared = [.. range.Statements.SelectMany(Names.DeclaredBy).Where(declarator => !isGone(declarator))];
        bool IsUsedOutside(SyntaxNode declarator) =>
            UsesOutside(declarator, range).Any() || IsInDisabledCodeAfter(declarator, range);
        SyntaxNode[] used = [.. declared.Where(IsUsedOutside)];
        return declared.Where(declarator => used.Any(other => AreDeclaredAsOne(other, declarator)));

        static bool AreDeclaredAsOne(SyntaxNode one, SyntaxNode other) =>
            one == other || (TupleOf(one) is { } tuple && tuple == TupleOf(other));
    }

    private static TupleExpressionSyntax? TupleOf(SyntaxNode declarator) =>
        DeclarationOf(declarator)
            .Ancestors()
            .TakeWhile(node => node is ArgumentSyntax or TupleExpressionSyntax)
            .OfType<TupleExpressionSyntax>()
            .LastOrDefault();

    private bool IsInDisabledCodeAfter(SyntaxNode declarator, StatementRange range)
    {
        if (model.GetDeclaredSymbol(declarator) is not { } local)
            return false;
        var rest = TextSpan.FromBounds(range.Span.End, Syntax.MemberOf(declarator).Span.End);
        return Directives.DisabledCodeMentions(declarator, rest, [local.Name]);
    }

    private IEnumerable<SyntaxNode> UsesOutside(SyntaxNode declarator, StatementRange range) =>
        model.GetDeclaredSymbol(declarator) is { } local && !isGone(declarator)
            ? Names.UsesOf(local, Syntax.MemberOf(declarator), model).Where(use => !range.Contains(use) && !isGone(use))
            : [];

    private bool CanHoist(SyntaxNode declarator) =>
        model.GetDeclaredSymbol(declarator) is ILocalSymbol { IsRef: false, IsConst: false } local
        && (HasName(local.Type) || DeclarationOf(declarator) is VariableDeclarationSyntax { Type.IsVar: false })
        && DeclarationOf(declarator) is DeclarationExpressionSyntax
            or VariableDeclarationSyntax { Parent: LocalDeclarationStatementSyntax { UsingKeyword.RawKind: 0 } };

    // A type nested deeper than this is better left to 'var'.
    private static bool HasName(ITypeSymbol type, int depth = 0) => depth < 16 && type switch
    {
        IArrayTypeSymbol array => HasName(array.ElementType, depth + 1),
        INamedTypeSymbol named => !named.IsAnonymousType && named.TypeKind != TypeKind.Error
            && named.TypeArguments.All(argument => HasName(argument, depth + 1))
            && (named.ContainingType is null || HasName(named.ContainingType, depth + 1)),
        _ => true,
    };

    private void HoistVariables(SourceEdit edit, VariableDeclarationSyntax declaration, List<string> declarations)
    {
        SeparatedSyntaxList<VariableDeclaratorSyntax> variables = declaration.Variables;
        string type = TypeText(declaration.Type, variables[0], variables[0].Initializer?.Value);
        string names = string.Join(", ", variables.Select(variable => variable.Identifier.Text));
        declarations.Add(Declare(declaration.Type, variables[0], type, names));
        edit.Erase(declaration.Type);
        for (int index = 0; index < variables.Count; index++)
        {
            SyntaxToken end = index < variables.SeparatorCount ? variables.GetSeparator(index) : declaration.Parent!.GetLastToken();
            if (variables[index].Initializer is not { } initializer)
            {
                edit.Erase(variables[index]);
                edit.Erase(end);
                continue;
            }
            edit.Replace(end.Span, ";");
            if (initializer.Value is InitializerExpressionSyntax)
                edit.Insert(initializer.EqualsToken.Span.End, $" new {type.TrimEnd('?')}");
        }
    }

    private void HoistDesignations(SourceEdit edit, DeclarationExpressionSyntax declaration, List<string> declarations)
    {
        foreach (SingleVariableDesignationSyntax variable in declaration.Designation.DescendantNodesAndSelf()
            .OfType<SingleVariableDesignationSyntax>())
        {
            string type = TypeText(declaration.Type, variable, value: null);
            declarations.Add(Declare(declaration.Type, variable, type, variable.Identifier.Text));
        }
        edit.Erase(declaration.Type);
    }

    // Only 'var' can hold null without a warning both where nullable reference types are on and where they are off.
    private string Declare(TypeSyntax written, SyntaxNode declarator, string type, string names) =>
        dialect.MixesNullable && written.IsVar
            && model.GetDeclaredSymbol(declarator) is ILocalSymbol { Type.IsValueType: false }
            ? $"var {names} = default({type.TrimEnd('?')});"
            : $"{type} {names};";

    private string TypeText(TypeSyntax written, SyntaxNode declarator, ExpressionSyntax? value)
    {
        if (!written.IsVar || model.GetDeclaredSymbol(declarator) is not ILocalSymbol local)
            return written.ToString();
        if (local.Type.IsValueType)
            return Names.Of(local.Type, model, declarator);

        // 'var' is always nullable. The written type says so only where null can be stored.
        // Another framework may know that it can where this one does not.
        bool neverNull = !dialect.IsShared && value is not null
            && model.GetTypeInfo(value).Nullability.FlowState != NullableFlowState.MaybeNull
            && !Names.UsesOf(local, Syntax.MemberOf(declarator), model).Any(Names.IsWrite);
        bool annotate = !neverNull && model.GetNullableContext(declarator.SpanStart).AnnotationsEnabled();
        return Names.Of(local.Type.WithNullableAnnotation(annotate ? NullableAnnotation.Annotated : NullableAnnotation.NotAnnotated), model,
            declarator);
    }
}
