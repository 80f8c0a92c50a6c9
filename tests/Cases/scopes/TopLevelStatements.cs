// A leak and a correct pair in top-level statements.
using GfpScopes;

uint first = Memalloc.NoFsSave();
try { System.Console.WriteLine(); }
finally { Memalloc.NoFsRestore(first); }

uint second = Memalloc.NoIoSave(); // expect: GFP101
if (args.Length == 0)
    return 1;
Memalloc.NoIoRestore(second);
return 0;
