export { goOnward as GET } from "@/lib/flows/routes/onward";
