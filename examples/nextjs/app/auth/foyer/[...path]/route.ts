import { foyerHandlers } from "foyer-site";

export const { GET, POST, PUT, PATCH, DELETE } = foyerHandlers();
