namespace GfpScopes.CodeFixes.Editing;

/// <summary>The most that running a piece of code can do. Each includes those before it.</summary>
internal enum Footprint
{
    /// <summary>Touches only locals, parameters and constants.</summary>
    Local,
    ReadsMemory,
    WritesMemory,

    /// <summary>Calls, awaits or yields, so anything can happen.</summary>
    RunsCode,
}

internal static class Footprints
{
    /// <summary>Whatever is not known to be harmless, such as syntax newer than this code, runs code.</summary>
    public static Footprint Of(SyntaxNode node, SemanticModel model)
    {
        if (model.GetOperation(node is ExpressionSyntax expression ? Syntax.WithoutParentheses(expression) : node) is not { } root)
            return Footprint.RunsCode;

        Footprint most = Footprint.Local;
        Stack<IOperation> pending = new([root]);
        while (pending.Count > 0 && most != Footprint.RunsCode)
        {
            IOperation operation = pending.Pop();
            if (operation.ConstantValue.HasValue)
                continue;
            most = Most(most, OwnFootprint(operation, model));
            foreach (IOperation child in operation.Children)
                pending.Push(child);
        }
        return most;
    }

    private static Footprint OwnFootprint(IOperation operation, SemanticModel model) => operation switch
    {
        { Type.TypeKind: TypeKind.Dynamic } => Footprint.RunsCode,
        IConversionOperation conversion =>
            Unless(conversion.OperatorMethod is not null || conversion.Operand.Type?.TypeKind == TypeKind.Dynamic),
        IUnaryOperation unary => Unless(unary.OperatorMethod is not null),
        IBinaryOperation { Type.SpecialType: SpecialType.System_String } joined when !IsUsersCode(joined.OperatorMethod) =>
            Most(Formatting(joined.LeftOperand), Formatting(joined.RightOperand)),
        IBinaryOperation binary => Unless(IsUsersCode(binary.OperatorMethod)),
        ICompoundAssignmentOperation compound =>
            compound.OperatorMethod is not null || compound.Type?.IsValueType != true ? Footprint.RunsCode : Write(compound.Target),
        IIncrementOrDecrementOperation step => step.OperatorMethod is not null ? Footprint.RunsCode : Write(step.Target),
        ISimpleAssignmentOperation assignment => Write(assignment.Target),
        IFieldReferenceOperation { Field.IsStatic: true } use when MayInitializeType(use, model) => Footprint.RunsCode,
        IFieldReferenceOperation or IArrayElementReferenceOperation => Footprint.ReadsMemory,
        ILocalReferenceOperation or IParameterReferenceOperation =>
            IsPrivateVariable(operation) ? Footprint.Local : Footprint.ReadsMemory,
        IPropertyReferenceOperation { Property: var property } when IsOfNullable(property) => Footprint.Local,
        IPropertyReferenceOperation { Property: var property } when IsReadyMade(property) => Footprint.Local,
        IInvocationOperation { TargetMethod: var method } when IsReadyMade(method) => Footprint.Local,
        { Syntax: ExpressionSyntax, Type.TypeKind: TypeKind.Array }
            when operation.Syntax.DescendantTokens().Select(token => token.Text).SequenceEqual(["[", "]"]) => Footprint.Local,
        IPropertyReferenceOperation reference => IsPlainData(reference, model) ? Footprint.ReadsMemory : Footprint.RunsCode,
        IInvocationOperation { TargetMethod: var method } when OnlyReadsItsValue(method) => Footprint.Local,

        // The callers' exception filters run at the throw, before any finally.
        IThrowOperation => Footprint.RunsCode,
        IInterpolationOperation hole => Formatting(hole.Expression),
        IRecursivePatternOperation { DeconstructSymbol: not null } => Footprint.RunsCode,
        _ => Unless(!IsInert(operation.Kind)),
    };

    // These do nothing themselves, whatever their operands do.
    private static bool IsInert(OperationKind kind) => kind
        is OperationKind.InstanceReference or OperationKind.DefaultValue or OperationKind.Discard
        or OperationKind.Literal or OperationKind.Tuple or OperationKind.Argument
        or OperationKind.Conditional or OperationKind.Coalesce or OperationKind.IsType or OperationKind.IsPattern
        or OperationKind.ConstantPattern or OperationKind.DeclarationPattern or OperationKind.NegatedPattern
        or OperationKind.BinaryPattern or OperationKind.RelationalPattern or OperationKind.TypePattern
        or OperationKind.RecursivePattern
        or OperationKind.ArrayCreation or OperationKind.ArrayInitializer
        or OperationKind.InterpolatedString or OperationKind.InterpolatedStringText
        or OperationKind.Block or OperationKind.Labeled or OperationKind.ExpressionStatement or OperationKind.Empty
        or OperationKind.Return or OperationKind.YieldBreak or OperationKind.Branch
        or OperationKind.VariableDeclarationGroup or OperationKind.VariableDeclaration
        or OperationKind.VariableDeclarator or OperationKind.VariableInitializer;

    private static bool IsOfNullable(ISymbol member) =>
        member.ContainingType?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    private static bool OnlyReadsItsValue(IMethodSymbol method) =>
        method.Name is "HasFlag" or "GetValueOrDefault"
        && (method.ContainingType?.SpecialType == SpecialType.System_Enum || IsOfNullable(method));

    private static Footprint Unless(bool runsCode) => runsCode ? Footprint.RunsCode : Footprint.Local;

    private static bool IsUsersCode(IMethodSymbol? method) => method is { ContainingType.SpecialType: SpecialType.None };

    // What early exits return: an empty sequence, or a finished task.
    private static bool IsReadyMade(ISymbol member) =>
        (member.ContainingType?.Name, member.Name)
            is ("Array" or "Enumerable", "Empty") or ("Task" or "ValueTask", "FromResult" or "CompletedTask")
        && member.ContainingNamespace.ToDisplayString() is "System" or "System.Linq" or "System.Threading.Tasks";

    private static Footprint Most(Footprint one, Footprint other) => one > other ? one : other;

    // Formatting a number reads the current culture. Formatting an object calls its ToString.
    private static Footprint Formatting(IOperation value) =>
        (value is IConversionOperation { IsImplicit: true } boxing ? boxing.Operand : value).Type switch
        {
            { SpecialType: SpecialType.System_String } => Footprint.Local,
            { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_Double } => Footprint.ReadsMemory,
            { TypeKind: TypeKind.Enum } => Footprint.ReadsMemory,
            _ => Footprint.RunsCode,
        };

    private static Footprint Write(IOperation target) =>
        target is IDiscardOperation || IsPrivateVariable(target) ? Footprint.Local : Footprint.WritesMemory;

    private static bool IsPrivateVariable(IOperation use) => use switch
    {
        ILocalReferenceOperation { Local: var local } => !local.IsRef && !Captures.IsShared(local, use.Syntax),
        IParameterReferenceOperation { Parameter: var parameter } =>
            parameter.RefKind is RefKind.None or RefKind.Out && !Captures.IsShared(parameter, use.Syntax),
        _ => false,
    };

    // The first use of another type's static member runs that type's initializers.
    private static bool MayInitializeType(IMemberReferenceOperation use, SemanticModel model)
    {
        INamedTypeSymbol type = use.Member.ContainingType;
        if (SymbolEqualityComparer.Default.Equals(type, model.GetEnclosingSymbol(use.Syntax.SpanStart)?.ContainingType))
            return false;
        return Declarations.Of(type, model.Compilation).Any()
            ? !type.StaticConstructors.IsEmpty
            : !Declarations.IsFramework(type, model.Compilation);
    }

    private static bool IsPlainData(IPropertyReferenceOperation use, SemanticModel model)
    {
        IPropertySymbol property = use.Property;
        if (property.IsVirtual || property.IsAbstract || property.IsOverride
            || (property.IsStatic && MayInitializeType(use, model)))
        {
            return false;
        }
        SyntaxNode[] declarations = [.. Declarations.Of(property, model.Compilation)];
        return declarations.Length > 0
            ? declarations.All(IsAutoProperty)
            : property.Name is "Length" or "Count"
                && property.ContainingNamespace.ToDisplayString() is "System" or "System.Collections.Generic";
    }

    private static bool IsAutoProperty(SyntaxNode declaration) => declaration switch
    {
        PropertyDeclarationSyntax { AccessorList: { } list } property =>
            !property.Modifiers.Any(SyntaxKind.PartialKeyword)
            && list.Accessors.All(accessor => accessor is { Body: null, ExpressionBody: null }),
        _ => declaration is ParameterSyntax,
    };
}
