using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>Follows calls into the project's own source.</summary>
internal sealed class SourceCalls(FixContext context)
{
    private const int MostMethods = 200;

    private List<INamedTypeSymbol>? _types;

    private Compilation Compilation => context.Model.Compilation;

    public static IMethodSymbol? CalleeOf(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IMethodReferenceOperation group => group.Method,
        IPropertyReferenceOperation { Parent: IAssignmentOperation write } use when write.Target == use =>
            use.Property.SetMethod,
        IPropertyReferenceOperation use => use.Property.GetMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        _ => null,
    };

    /// <summary>The methods of this project that a call can run. None if nothing is known of it.</summary>
    public IMethodSymbol[] TargetsOf(IMethodSymbol callee)
    {
        callee = (callee.PartialImplementationPart ?? callee).OriginalDefinition;
        IEnumerable<IMethodSymbol> targets = [callee];

        // A call on IDisposable or object could run half the program, and says nothing of which half.
        bool isOverridable = callee.IsAbstract || callee.IsVirtual || callee.IsOverride;
        if (isOverridable && !Declarations.IsFramework(callee, Compilation))
            targets = targets.Concat(ImplementationsOf(callee));
        return [.. targets.Where(HasSource).Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)];
    }

    /// <summary>The operations in some code, and in all that it calls in this project.</summary>
    /// <param name="code">Where to start.</param>
    /// <param name="enters">Whether to follow a call.</param>
    public Reached From(IEnumerable<SyntaxNode> code, Func<IOperation, bool>? enters = null)
    {
        List<IOperation> operations = [];
        HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);
        bool isAll = true;
        for (Queue<SyntaxNode> pending = new(code); pending.Count > 0;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            foreach (IOperation operation in OperationsIn(pending.Dequeue()))
            {
                operations.Add(operation);
                if (enters?.Invoke(operation) == false)
                    continue;
                IMethodSymbol[] targets = [.. CalleesOf(operation).SelectMany(TargetsOf)];
                isAll &= targets.Length > 0 ? followed.Count < MostMethods : !RunsUnknownCode(operation);
                foreach (IMethodSymbol target in targets.Where(target => followed.Count < MostMethods
                    && followed.Add(target)))
                {
                    List<SyntaxNode> body = CodeOf(target);
                    body.ForEach(pending.Enqueue);
                    isAll &= !body.Exists(Directives.HasDisabledCode);
                }
            }
        }
        return new Reached(operations, isAll);
    }

    public IEnumerable<IOperation> OperationsIn(SyntaxNode code)
    {
        SyntaxNode bare = code is ExpressionSyntax expression ? Syntax.WithoutParentheses(expression) : code;
        SemanticModel model = context.ModelOf(bare.SyntaxTree);
        IOperation? OperationAt(SyntaxNode node) => model.GetOperation(node, context.Cancellation);

        // Some syntax, such as a clause or a "!", has no operation of its own.
        return bare.DescendantNodesAndSelf(node => OperationAt(node) is null)
            .Select(OperationAt).OfType<IOperation>().SelectMany(root => root.DescendantsAndSelf());
    }

    private bool HasSource(IMethodSymbol method) =>
        !method.IsAbstract && !method.IsExtern && method.MethodKind != MethodKind.DelegateInvoke
        && SymbolEqualityComparer.Default.Equals(method.ContainingAssembly, Compilation.Assembly);

    // With those that the compiler writes for a using or a foreach.
    private static IEnumerable<IMethodSymbol> CalleesOf(IOperation operation) => operation switch
    {
        IForEachLoopOperation { Collection: IConversionOperation conversion } =>
            Named(conversion.Operand.Type, "GetEnumerator"),
        IForEachLoopOperation loop => Named(loop.Collection.Type, "GetEnumerator"),
        IUsingOperation { Resources.Type: { } resource } => Named(resource, "Dispose", "DisposeAsync"),
        IVariableDeclaratorOperation { Parent.Parent.Parent: IUsingOperation or IUsingDeclarationOperation } variable =>
            Named(variable.Symbol.Type, "Dispose", "DisposeAsync"),
        _ => CalleeOf(operation) is { } callee ? [callee] : [],
    };

    private static IEnumerable<IMethodSymbol> Named(ITypeSymbol? type, params string[] names) =>
        AndBases(type).SelectMany(owner => names.SelectMany(name => owner.GetMembers(name))).OfType<IMethodSymbol>();

    private static IEnumerable<ITypeSymbol> AndBases(ITypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }

    private List<SyntaxNode> CodeOf(IMethodSymbol method)
    {
        // A constructor also runs initializers and a base constructor, and a primary one shows neither in its own syntax.
        IEnumerable<ISymbol> members = [method];
        if (method.MethodKind == MethodKind.Constructor)
        {
            members =
                members.Concat(AndBases(method.ContainingType).Skip(1).SelectMany(type => type.GetMembers(method.Name)))
                .Concat(AndBases(method.ContainingType).SelectMany(type => type.GetMembers()).Where(IsInstanceData));
        }
        return [.. members.SelectMany(member => Declarations.Of(member, Compilation)
            .SelectMany(node => CodeIn(node, member)))];
    }

    private static bool IsInstanceData(ISymbol member) => member is IFieldSymbol or IPropertySymbol && !member.IsStatic;

    private static IEnumerable<SyntaxNode> CodeIn(SyntaxNode declaration, ISymbol member) => declaration switch
    {
        TypeDeclarationSyntax type => type.BaseList?.Types.OfType<PrimaryConstructorBaseTypeSyntax>() ?? [],
        _ when member is not IMethodSymbol => declaration.ChildNodes().OfType<EqualsValueClauseSyntax>(),
        ParameterSyntax => [],
        _ => [declaration],
    };

    private bool RunsUnknownCode(IOperation operation)
    {
        if (operation is IDynamicInvocationOperation or IDynamicMemberReferenceOperation or IInvalidOperation)
            return true;

        // A delegate that is handed over may be called at once. A lambda or a method group is followed where it stands.
        if (operation is IArgumentOperation { Value: { Type.TypeKind: TypeKind.Delegate } value })
            return value
                is not (IDelegateCreationOperation or IConversionOperation { Operand.ConstantValue.HasValue: true });
        return CalleeOf(operation) is { } callee
            && (callee.MethodKind == MethodKind.DelegateInvoke
                || !(Declarations.IsFramework(callee, Compilation) || RuntimeApi.IsOurs(callee.ContainingType)));
    }

    private IEnumerable<IMethodSymbol> ImplementationsOf(IMethodSymbol declared)
    {
        _types ??= AllTypes();
        IMethodSymbol[] implementations = declared.ContainingType.TypeKind != TypeKind.Interface ? [declared] :
        [
            .. from type in _types
               from contract in type.AllInterfaces
               from member in contract.GetMembers(declared.Name)
               where SymbolEqualityComparer.Default.Equals(member.OriginalDefinition, declared)
               let implementation = type.FindImplementationForInterfaceMember(member) as IMethodSymbol
               where implementation is not null
               select implementation.OriginalDefinition,
        ];
        IEnumerable<IMethodSymbol> overrides =
            _types.SelectMany(type => type.GetMembers(declared.Name)).OfType<IMethodSymbol>()
            .Where(method => Overridden(method).Intersect(implementations, SymbolEqualityComparer.Default).Any());
        return implementations.Concat(overrides);
    }

    private static IEnumerable<ISymbol> Overridden(IMethodSymbol method)
    {
        for (IMethodSymbol? above = method.OverriddenMethod; above is not null; above = above.OverriddenMethod)
            yield return above.OriginalDefinition;
    }

    private List<INamedTypeSymbol> AllTypes()
    {
        List<INamespaceOrTypeSymbol> found = [Compilation.Assembly.GlobalNamespace];
        for (int index = 0; index < found.Count; index++)
            found.AddRange(found[index] is INamespaceSymbol space ? space.GetMembers() : found[index].GetTypeMembers());
        return [.. found.OfType<INamedTypeSymbol>()];
    }
}

/// <summary>What some code can run.</summary>
/// <param name="Operations">Its own operations, and those of its callees.</param>
/// <param name="IsAll">False if it also runs a delegate, a library or code that <c>#if</c> leaves out, or is too large.</param>
internal sealed record Reached(List<IOperation> Operations, bool IsAll);
