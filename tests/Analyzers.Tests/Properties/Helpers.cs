namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Spells the halves of one class as calls, and collects the members and types that those need.</summary>
internal sealed class Helpers(string owner, Random random)
{
    private static readonly Spelling[] OfHalves = [.. Enum.GetValues<Spelling>().Where(spelling => spelling <= Spelling.Lambda)];

    private readonly Dictionary<Pair, string> _switches = [];
    private int _names;

    public List<string> Members { get; } = [];

    public List<string> Types { get; } = [];

    public List<Spelling> Used { get; } = [];

    public HashSet<Pair> ClosedInPublic { get; } = [];

    /// <summary>Names repeat from class to class with other meanings, so the analyzer can learn nothing from them.</summary>
    public string NewName() => $"H{_names++}";

    public string Statement(Half half)
    {
        Spelling[] possible = [.. OfHalves.Where(spelling => spelling != Spelling.ChosenByArgument || half.CanBeSwitched)];
        Spelling spelling = possible[random.Next(possible.Length)];
        Used.Add(spelling);
        return spelling == Spelling.ChosenByArgument ? $"{Switch(half)};" : $"{half.Assignment}{Call(half, spelling, half.Subject)};";
    }

    /// <summary>An expression that opens the pair, and gives an object that closes it.</summary>
    public string Guard(Half open, Half close)
    {
        string type = owner + NewName(), kind = random.Next(2) == 0 ? "sealed class" : "readonly struct";
        string dispose = $"{kind} {type} : IDisposable {{ readonly {close.SubjectType} _it; public void Dispose() => {close.On("_it")};";
        bool isLock = open.Pair.IsLock;
        if (random.Next(2) == 0)
        {
            Used.Add(Spelling.GuardConstructor);
            string body = isLock ? $"_it = it; {open.On(random.Next(2) == 0 ? "it" : "_it")};" : $"_it = {open.On("")};";
            Types.Add($"{dispose} public {type}({open.Parameter}) {{ {body} }} }}");
            return $"new {type}({open.Subject})";
        }

        Used.Add(Spelling.GuardFromMethod);
        string name = NewName(), result = random.Next(2) == 0 ? type : "IDisposable";
        Types.Add($"{dispose} public {type}({close.Parameter}) {{ _it = it; }} }}");
        string make = isLock ? $"{open.On(open.Subject)}; return new {type}({open.Subject});" : $"return new {type}({open.On("")});";
        Members.Add($"{result} {name}() {{ {make} }}");
        return $"{name}()";
    }

    private static string List(params string[] parts) => string.Join(", ", parts.Where(part => part != ""));

    private string Call(Half half, Spelling spelling, string subject)
    {
        string name = NewName(), type = owner + name;

        // A member reaches its lock through this, and must be given a scope's flags.
        (string parameter, string inner, string argument) = half.Pair.IsLock ? ("", half.Subject, "") : (half.Parameter, half.Inner, subject);
        switch (spelling)
        {
            case Spelling.OwnHelper:
                Members.Add($"{half.Result} {name}({parameter}) => {half.On(inner)};");
                return $"{name}({argument})";
            case Spelling.StaticHelper:
                Types.Add($"static class {type} {{ public static {half.Result} {name}({half.Parameter}) => {half.On("it")}; }}");
                return $"{type}.{name}({subject})";
            case Spelling.Extension:
                string receiver = half.Pair.IsLock ? half.Parameter : List($"{owner} self", parameter);
                Types.Add($"static class {type} {{ public static {half.Result} {type}Do(this {receiver}) => {half.On("it")}; }}");
                return $"{(half.Pair.IsLock ? subject : "this")}.{type}Do({argument})";
            case Spelling.OtherClass:
                if (half is { Opens: false, Pair.IsLock: true })
                    ClosedInPublic.Add(half.Pair);
                Members.Add($"readonly {type} _{name} = new();");
                Members.Add($"sealed class {type} {{ public {half.Result} {name}({List($"{owner} self", parameter)}) => "
                    + $"{half.On(half.Pair.IsLock ? $"self.{inner}" : inner)}; }}");
                return $"_{name}.{name}({List("this", argument)})";
            case Spelling.HelperOfHelper:
                Spelling[] next = [.. OfHalves.Except([Spelling.InPlace, Spelling.ChosenByArgument])];
                Members.Add($"{half.Result} {name}({parameter}) => {Call(half, next[random.Next(next.Length)], inner)};");
                return $"{name}({argument})";
            case Spelling.Recursive or Spelling.MutuallyRecursive:
                string other = spelling == Spelling.Recursive ? name : NewName(), give = half.Result == "void" ? "" : "return ";
                string parameters = List("int turns", parameter), passed = half.Pair.IsLock ? "" : inner;
                Members.Add($"{half.Result} {name}({parameters}) {{ if (turns > 0) {give}{other}({List("turns - 1", passed)}); "
                    + $"else {give}{half.On(inner)}; }}");
                if (other != name)
                    Members.Add($"{half.Result} {other}({parameters}) => {name}({List("turns", passed)});");
                return $"{name}({List("3", argument)})";
            case Spelling.Lambda:
                return $"Now.{(half.Result == "void" ? "Run" : "Get")}(() => {half.On(subject)})";
            default:
                return half.On(subject);
        }
    }

    /// <summary>One helper serves as both halves of a pair.</summary>
    private string Switch(Half half)
    {
        Pair pair = half.Pair;
        if (!_switches.TryGetValue(pair, out string? name))
        {
            _switches[pair] = name = NewName();
            string body = $"if (opens) {Half.Of(new Open(pair)).InPlace} else {Half.Of(new Close(pair)).InPlace}";
            Members.Add($"void {name}({List("bool opens", pair.IsLock ? "" : $"ref uint saved{pair.Id}")}) {{ {body} }}");
        }

        return $"{name}({List(half.Opens ? "true" : "false", pair.IsLock ? "" : $"ref saved{pair.Id}")})";
    }
}
