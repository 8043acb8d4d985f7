/** The minor number of a CPython 3: 13 stands for 3.13. */
export type MinorVersion = number;
