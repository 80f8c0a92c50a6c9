using System.Runtime.CompilerServices;
using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning.Masks;

/// <summary>
/// A scope can stand in for a mask only if the mask is used up before the scope ends. One that is kept for later,
/// or handed to work that runs later, would reach its allocation full and with no scope around it.
/// </summary>
internal sealed class MaskLifetime(FixContext context)
{
    private readonly HashSet<ISymbol> _followed = new(SymbolEqualityComparer.Default);

    private enum Fate
    {
        Unused,

        /// <summary>Stored, returned or shown, which a scope does not reach unless the mask is also applied.</summary>
        Kept,
        Applied,

        /// <summary>Its Fs or Io bit decides something, and a full mask would decide it the other way.</summary>
        Tested,
        Deferred,
    }

    public static bool EndsWithCall(FixContext context) =>
        context.Node.FirstAncestorOrSelf<ArgumentSyntax>() is not { } argument || new MaskLifetime(context).FateOf(argument, context.Model) is Fate.Unused or Fate.Applied;

    private Fate FateOf(ArgumentSyntax argument, SemanticModel model)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // Asked for the argument itself, the model has no answer if that is in parentheses.
        if (argument.Parent?.Parent is not { } caller || model.GetOperation(caller, context.Cancellation) is not { } call
            || call.Children.OfType<IArgumentOperation>().FirstOrDefault(passed => argument.Span.Contains(passed.Value.Syntax.Span)) is not { Parameter: { } parameter })
        {
            return Fate.Kept;
        }
        if (parameter.Type.SpecialType == SpecialType.System_Object && parameter.DeclaringSyntaxReferences.IsEmpty)
            return Fate.Unused;
        if (!RuntimeApi.IsType(parameter.Type is INamedTypeSymbol { TypeArguments: [var nullable] } ? nullable : parameter.Type, "Gfp"))
            return Fate.Kept;
        if (IsLazy(call, parameter.ContainingSymbol))
            return Fate.Deferred;

        ISymbol callee = (parameter.ContainingSymbol as IMethodSymbol)?.PartialImplementationPart ?? parameter.ContainingSymbol;
        SyntaxNode? declaration = callee.OriginalDefinition.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation);
        bool hasBody = declaration is BaseMethodDeclarationSyntax { Body: not null } or BaseMethodDeclarationSyntax { ExpressionBody: not null } or LocalFunctionStatementSyntax;
        if (!hasBody || !model.Compilation.ContainsSyntaxTree(declaration!.SyntaxTree))
            return call is IObjectCreationOperation ? Fate.Deferred : Fate.Applied;

        Fate fate = FateOf(((IMethodSymbol)callee.OriginalDefinition).Parameters[parameter.Ordinal], declaration, keptIsDeferred: call is IObjectCreationOperation);
        return fate != Fate.Deferred && callee.GetAttributes().Any(attribute => RuntimeApi.IsType(attribute.AttributeClass, "IgnoresGfpMaskAttribute")) ? Fate.Applied : fate;
    }

    private Fate FateOf(ISymbol variable, SyntaxNode function, bool keptIsDeferred)
    {
        if (!_followed.Add(variable))
            return Fate.Unused;
        SemanticModel model = context.ModelOf(function.SyntaxTree);
        IdentifierNameSyntax[] uses = [.. Names.UsesOf(variable, function, model).Where(use => use.Parent is not NameColonSyntax)];

        // After "mask = Memalloc.Apply(mask);" the variable holds the same with a scope as it did with a restricted mask.
        int applied = uses.Select(use => use.Parent).FirstOrDefault(parent => parent is AssignmentExpressionSyntax { Right: InvocationExpressionSyntax call, Parent.Parent.Parent: var owner }
            && owner == function && RuntimeApi.IsType(model.GetSymbolInfo(call).Symbol?.ContainingType, "Memalloc"))?.Span.End ?? int.MaxValue;
        Fate[] fates = [.. uses.Where(use => use.SpanStart < applied).Select(use => FateOf(use, function, model))];
        return keptIsDeferred && fates.Contains(Fate.Kept) ? Fate.Deferred : fates.DefaultIfEmpty().Max();
    }

    private Fate FateOf(IdentifierNameSyntax use, SyntaxNode function, SemanticModel model)
    {
        if (use.Ancestors().TakeWhile(node => node != function).Any(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax))
            return Fate.Deferred;

        SyntaxNode value = use;
        while (value.Parent is ParenthesizedExpressionSyntax or ConditionalExpressionSyntax || value.Parent?.Kind() is SyntaxKind.BitwiseAndExpression or SyntaxKind.BitwiseOrExpression)
            value = value.Parent;
        return value.Parent switch
        {
            ArgumentSyntax argument => FateOf(argument, model),
            EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declarator } when model.GetDeclaredSymbol(declarator) is { } copy => FateOf(copy, function, keptIsDeferred: false),
            AssignmentExpressionSyntax assignment when assignment.Left == value || model.GetSymbolInfo(assignment.Left).Symbol is IDiscardSymbol => Fate.Unused,
            InterpolationSyntax or MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(ToString) } => Fate.Unused,
            AssignmentExpressionSyntax assignment when IsPassedOnLater(model.GetSymbolInfo(assignment.Left).Symbol) => Fate.Deferred,
            BinaryExpressionSyntax or IsPatternExpressionSyntax or SwitchExpressionSyntax when NamesRestriction(value.Parent, model) => Fate.Tested,
            MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(Enum.HasFlag), Parent: { } test } when NamesRestriction(test, model) => Fate.Tested,
            SwitchStatementSyntax choice when choice.Sections.SelectMany(section => section.Labels).Any(label => NamesRestriction(label, model)) => Fate.Tested,
            _ => Fate.Kept,
        };
    }

    private static bool NamesRestriction(SyntaxNode test, SemanticModel model) =>
        test.DescendantNodes().OfType<IdentifierNameSyntax>().Any(name => name.Identifier.ValueText is "Fs" or "Io" or RuntimeApi.NoFs or RuntimeApi.NoIo
            && RuntimeApi.IsType(model.GetSymbolInfo(name).Symbol?.ContainingType, "Gfp"));

    // A field that only records the mask is harmless. One that its type passes to a call reaches an allocation after the scope.
    private bool IsPassedOnLater(ISymbol? member) =>
        member is IFieldSymbol or IPropertySymbol
        && member.ContainingType.DeclaringSyntaxReferences.Where(part => context.Model.Compilation.ContainsSyntaxTree(part.SyntaxTree))
            .SelectMany(part => Names.UsesOf(member, part.GetSyntax(context.Cancellation), context.ModelOf(part.SyntaxTree)))
            .Any(use => use.FirstAncestorOrSelf<ArgumentSyntax>() is { } argument
                && RuntimeApi.IsType(context.ModelOf(use.SyntaxTree).GetTypeInfo(argument.Expression).ConvertedType, "Gfp"));

    // A task that is awaited at once is covered, since the scope around an await is a flow scope. So is one that a callee returns to that await.
    private bool IsLazy(IOperation call, ISymbol callee)
    {
        if (callee is IMethodSymbol { IsAsync: true, ReturnsVoid: true } || call.Type?.TypeKind == TypeKind.Delegate)
            return true;
        if (call is not IInvocationOperation { Type: { } result })
            return false;
        if (result.GetMembers("GetAwaiter").Any())
            return !IsAwaited(call) && !(_followed.Count > 0 && call.Parent is IReturnOperation);
        return result is { TypeKind: TypeKind.Interface, Name: "IEnumerable" or "IEnumerator" or "IAsyncEnumerable" or "IAsyncEnumerator" } or { Name: "Lazy" };
    }

    private static bool IsAwaited(IOperation call) =>
        (call.Parent is IInvocationOperation { TargetMethod.Name: "ConfigureAwait" } configured ? configured.Parent : call.Parent) is IAwaitOperation;
}
