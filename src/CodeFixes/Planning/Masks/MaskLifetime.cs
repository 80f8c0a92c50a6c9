using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>What a callee does with a mask, from best to worst.</summary>
internal enum Fate
{
    /// <summary>It only allocates with it, before it returns.</summary>
    UsedUp,

    /// <summary>It reaches a method of which nothing is known.</summary>
    Unknown,

    /// <summary>It is kept, tested, shown, widened or handed to later work. No scope can stand in for it.</summary>
    Escapes,
}

/// <summary>Follows a mask from an argument through every parameter and local that it reaches.</summary>
internal sealed class MaskLifetime
{
    private const int MostVariables = 200;

    private readonly FixContext _context;
    private readonly SourceCalls _calls;
    private readonly HashSet<ISymbol> _followed = new(SymbolEqualityComparer.Default);
    private readonly Queue<(ISymbol Variable, SyntaxNode Function)> _pending = [];

    private MaskLifetime(FixContext context)
    {
        _context = context;
        _calls = new SourceCalls(context);
    }

    /// <summary>The fate of the mask that a finding is on.</summary>
    public static Fate Of(FixContext context)
    {
        if (context.Node.FirstAncestorOrSelf<ArgumentSyntax>() is not { } argument)
            return Fate.Escapes;

        var search = new MaskLifetime(context);
        Fate worst = search.Pass(argument, isInCallee: false);
        while (worst != Fate.Escapes && search._pending.Count > 0)
        {
            (ISymbol variable, SyntaxNode function) = search._pending.Dequeue();
            Fate fate = search.FateOf(variable, function);
            worst = fate > worst ? fate : worst;
        }
        return worst;
    }

    private Fate Pass(ArgumentSyntax argument, bool isInCallee)
    {
        // Asked for the argument itself, the model has no answer if that is in parentheses.
        IOperation? call =
            argument.Parent?.Parent is { } caller ? _context.ModelOf(caller.SyntaxTree).GetOperation(caller) : null;
        IParameterSymbol? parameter = call?.Children.OfType<IArgumentOperation>()
            .FirstOrDefault(passed => argument.Span.Contains(passed.Value.Syntax.Span))?.Parameter;
        if (call is null
            || parameter is not { RefKind: RefKind.None or RefKind.In, ContainingSymbol: IMethodSymbol callee })
        {
            return Fate.Escapes;
        }

        // A Queue<Gfp> takes a mask, but only a parameter that is declared as one can mean an allocation.
        bool isDelegate = callee.MethodKind == MethodKind.DelegateInvoke;
        if (!RuntimeApi.IsMask(isDelegate ? parameter.Type : parameter.OriginalDefinition.Type)
            || RunsLater(call, callee, isInCallee))
        {
            return Fate.Escapes;
        }
        if (RuntimeApi.IsOurs(callee.ContainingType))
            return callee.ContainingType.Name is "Memalloc" or "ReclaimingPool" ? Fate.UsedUp : Fate.Escapes;

        IMethodSymbol[] targets = _calls.TargetsOf(callee);
        if (targets.Length > 0)
            return targets.Max(target => Enter(target, parameter.Ordinal));
        if (callee.MethodKind == MethodKind.Constructor)
            return Fate.Escapes;
        return RuntimeApi.HasAttribute(callee, "IgnoresGfpMask") ? Fate.UsedUp : Fate.Unknown;
    }

    private Fate Enter(IMethodSymbol target, int ordinal)
    {
        // A primary constructor keeps its parameters, and an iterator runs after the call.
        SyntaxNode? declaration = Declarations.Of(target, _context.Model.Compilation).FirstOrDefault();
        if (declaration is not (BaseMethodDeclarationSyntax or LocalFunctionStatementSyntax))
            return Fate.Escapes;
        bool runsLater = target is { IsAsync: true, ReturnsVoid: true } || declaration.ChildNodes().Any(Syntax.Yields);
        if (runsLater || Follow(target.Parameters[ordinal], declaration) == Fate.Escapes)
            return Fate.Escapes;
        return HasOtherVersion(target, declaration) ? Fate.Unknown : Fate.UsedUp;
    }

    // One method under #if, and another of that name under #else.
    private static bool HasOtherVersion(IMethodSymbol target, SyntaxNode declaration) =>
        !Directives.InOneBranch(declaration, 0, declaration.SpanStart)
        && Directives.DisabledCodeMentions(declaration, declaration.SyntaxTree.GetRoot().FullSpan, [target.Name]);

    private Fate Follow(ISymbol variable, SyntaxNode function)
    {
        if (_followed.Add(variable))
            _pending.Enqueue((variable, function));
        return _followed.Count > MostVariables ? Fate.Escapes : Fate.UsedUp;
    }

    private Fate FateOf(ISymbol variable, SyntaxNode function)
    {
        if (Directives.DisabledCodeMentions(function, function.Span, [variable.Name]))
            return Fate.Escapes;

        // After "mask = Memalloc.Apply(mask);" the variable holds the same with a scope as it did with a restricted mask.
        SemanticModel model = _context.ModelOf(function.SyntaxTree);
        IdentifierNameSyntax[] uses =
            [.. Names.UsesOf(variable, function, model).Where(use => use.Parent is not NameColonSyntax)];
        int applied = uses.FirstOrDefault(use => IsSetToApplied(use, function, model))?.Parent!.Span.End ?? int.MaxValue;
        return uses.Where(use => use.SpanStart < applied).Select(use => FateOf(use, function, model)).DefaultIfEmpty()
            .Max();
    }

    private static bool IsSetToApplied(IdentifierNameSyntax use, SyntaxNode function, SemanticModel model) =>
        use.Parent is AssignmentExpressionSyntax { Right: InvocationExpressionSyntax call, Parent.Parent.Parent: var owner }
        && owner == function
        && Directives.Accompanies(use, function)
        && RuntimeApi.IsType(model.GetSymbolInfo(call).Symbol?.ContainingType, "Memalloc");

    private Fate FateOf(IdentifierNameSyntax use, SyntaxNode function, SemanticModel model)
    {
        if (use.Ancestors().TakeWhile(node => node != function)
            .Any(node => Syntax.IsFunction(node) || node is QueryExpressionSyntax))
        {
            return Fate.Escapes;
        }

        SyntaxNode value = use;
        while (CarriesMask(value.Parent))
            value = value.Parent!;
        return value.Parent switch
        {
            ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
                when model.GetOperation(call) is INameOfOperation => Fate.UsedUp,
            ArgumentSyntax argument => Pass(argument, isInCallee: true),
            EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax copy } =>
                Store(model.GetDeclaredSymbol(copy), function),
            AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax } write when OnlyNarrows(write) =>
                write.Left == value ? Fate.UsedUp : Store(model.GetSymbolInfo(write.Left).Symbol, function),
            _ => Fate.Escapes,
        };
    }

    // Clearing bits gives the same before a scope clears its own as after. Setting bits does not.
    private static bool CarriesMask(SyntaxNode? parent) =>
        parent is ParenthesizedExpressionSyntax or ConditionalExpressionSyntax
        || parent?.Kind() is SyntaxKind.BitwiseAndExpression or SyntaxKind.CoalesceExpression;

    private static bool OnlyNarrows(AssignmentExpressionSyntax write) =>
        write.Kind() is SyntaxKind.SimpleAssignmentExpression or SyntaxKind.AndAssignmentExpression;

    private Fate Store(ISymbol? variable, SyntaxNode function) => variable switch
    {
        IDiscardSymbol => Fate.UsedUp,
        ILocalSymbol { IsRef: false } or IParameterSymbol { RefKind: RefKind.None }
            when function.Span.Contains(variable.Locations[0].SourceSpan) => Follow(variable, function),
        _ => Fate.Escapes,
    };

    // A task that is awaited at once is covered, since the scope around an await is a flow scope.
    // So is one that a callee returns to that await.
    private static bool RunsLater(IOperation call, IMethodSymbol callee, bool isInCallee)
    {
        ITypeSymbol result = callee.ReturnType;
        if (result.GetMembers("GetAwaiter").Any())
            return !IsAwaited(call) && !(isInCallee && IsReturnedAsTask(call));
        return result.TypeKind == TypeKind.Delegate
            || result.Name is "Lazy" or "IEnumerable" or "IEnumerator" or "IAsyncEnumerable" or "IAsyncEnumerator";
    }

    private static bool IsAwaited(IOperation call) =>
        call.Parent is IAwaitOperation or IInvocationOperation { TargetMethod.Name: "ConfigureAwait", Parent: IAwaitOperation };

    private static bool IsReturnedAsTask(IOperation call) =>
        call.Parent is IReturnOperation or IConversionOperation { Type.Name: "Task", Parent: IReturnOperation }
        && call.SemanticModel?.GetEnclosingSymbol(call.Syntax.SpanStart) is IMethodSymbol { IsAsync: false };
}
